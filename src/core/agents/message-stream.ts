import { field, listField, textField } from '../store/json';
import type { Call } from './agent';
import { Transcript } from './transcript';

/** Reads the event stream that Claude Code and Qwen Code have in common. Unknown events are passed over. */
export class MessageStream {
  readonly transcript: Transcript;

  protected model?: string;
  protected result?: unknown;
  protected lastWords = '';
  protected readonly drafts: unknown[] = [];
  /** The last two things that the model said in words. */
  protected readonly sayings: string[] = [];
  private readonly replies = new Map<string | undefined, unknown>();

  constructor(
    protected readonly call: Call,
    private readonly replyTool: string,
    /** The words of the refusals that the CLI does not list as denials. */
    private readonly refusal: RegExp,
  ) {
    this.transcript = new Transcript(call);
  }

  read(event: unknown): void {
    const type = field(event, 'type');
    const message = field(event, 'message');
    if (type === 'system' && field(event, 'subtype') === 'init') this.model = textField(event, 'model');
    const streamed = type === 'stream_event' ? textField(field(event, 'event'), 'type') : undefined;
    // While a model thinks, or writes one long argument, only pings arrive. Qwen also streams events of its own.
    if (streamed && /^(message_start|content_block_|ping)/.test(streamed)) this.call.onResponse();
    if (type === 'assistant') this.model = textField(message, 'model') ?? this.model;
    if (type === 'assistant' || type === 'user') listField(message, 'content').forEach((part) => this.readBlock(part));
    if (field(event, 'subtype') === 'permission_denied') this.transcript.toolDenied(textField(event, 'tool_use_id'));
    if (type !== 'result') return;
    this.result = event;
    for (const denial of listField(event, 'permission_denials'))
      this.transcript.toolDenied(textField(denial, 'tool_use_id'));
  }

  private readBlock(block: unknown): void {
    const type = field(block, 'type');
    const name = textField(block, 'name');
    if (type === 'text' || type === 'tool_use') this.lastWords = textField(block, 'text') ?? '';
    if (type === 'text') this.transcript.say(this.lastWords);
    if (type === 'text') this.sayings.splice(0, this.sayings.push(this.lastWords) - 2);
    if (type === 'tool_use' && name === this.replyTool) this.replies.set(textField(block, 'id'), field(block, 'input'));
    else if (type === 'tool_use' && name) this.transcript.useTool(name, field(block, 'input'), textField(block, 'id'));
    if (type !== 'tool_result') return;
    const id = textField(block, 'tool_use_id');
    if (!field(block, 'is_error')) return this.transcript.toolWorked(id);
    if (this.replies.has(id)) this.drafts.push(this.replies.get(id));
    const reason = textField(block, 'content')?.replace(/<\/?tool_use_error>/g, '') ?? '';
    if (this.refusal.test(reason)) this.transcript.toolDenied(id);
    this.transcript.toolFailed(reason);
  }

  protected blockedReads(readTool: string): string[] {
    const denied = listField(this.result, 'permission_denials').flatMap((denial) =>
      field(denial, 'tool_name') === readTool ? (textField(field(denial, 'tool_input'), 'file_path') ?? []) : [],
    );
    return this.transcript.blockedReads(denied);
  }
}
