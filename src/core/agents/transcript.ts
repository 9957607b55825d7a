import { isSecret } from '../git/skip-rules';
import { textField } from '../store/json';
import { relativeTo } from '../store/paths';
import { oneLine } from '../text/plain';
import type { Call } from './agent';

const MAX_CHARACTERS = 200_000;

function targetOf(cwd: string, input: unknown): string {
  const file = textField(input, 'file_path', 'absolute_path', 'dir_path', 'path');
  return textField(input, 'pattern', 'command') ?? (file && (relativeTo(cwd, file) ?? file)) ?? '';
}

export function callLine(cwd: string, tool: string, input: unknown): string {
  const target = targetOf(cwd, input);
  return oneLine(target ? `${tool}: ${target.slice(0, 1000)}` : tool, 200);
}

/** What an agent says and does: shown live, and kept for the report. */
export class Transcript {
  text = '';
  private readonly calls = new Map<string | undefined, string>();
  private readonly deniedIds = new Set<string | undefined>();
  private hasRead = false;

  constructor(private readonly call: Pick<Call, 'cwd' | 'onActivity'>) {}

  say(text: string): void {
    if (!text.trim()) return;
    if (this.text.length < MAX_CHARACTERS) {
      this.text += `${text.trim().slice(0, MAX_CHARACTERS)}\n`;
      if (this.text.length >= MAX_CHARACTERS) this.text += '[The rest is not kept.]\n';
    }
    this.call.onActivity(oneLine(text.slice(0, 1000), 160));
  }

  useTool(name: string, input: unknown, id?: string): void {
    this.calls.set(id, callLine(this.call.cwd, name, input));
    this.say(`${name} ${targetOf(this.call.cwd, input)}`);
  }

  toolWorked(id?: string): void {
    this.hasRead ||= this.calls.has(id);
  }

  toolFailed(reason: string): void {
    this.say(`Refused: ${oneLine(reason, 200)}`);
  }

  /** For a call that was not allowed, as opposed to one that went wrong. */
  toolDenied(id?: string): void {
    this.deniedIds.add(id);
  }

  get denied(): string[] {
    return [...this.calls].flatMap(([id, line]) => (this.deniedIds.has(id) ? line : []));
  }

  /** The refusals that left the agent blind. A secret, or a file outside the repository, is meant to be refused. */
  blockedReads(refused: string[]): string[] {
    return refused.filter((file) => {
      const inside = relativeTo(this.call.cwd, file);
      return !this.hasRead && inside !== undefined && !isSecret(inside);
    });
  }
}
