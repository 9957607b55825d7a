import * as z from 'zod';
import type { RunOptions } from '../config/run-options';
import { InputError } from '../errors';
import { namedAmong, takeUpFindings } from '../findings/catalog';
import { snippetOf } from '../findings/exchange/export';
import type { ThreadMessage } from '../findings/finding';
import { FindingWorkflow, titleOfFindings, type FindingRunResult } from '../findings/finding-run';
import { briefOf } from '../findings/prompt-text';
import type { Host } from '../runs/host';
import { fence, fill } from '../runs/prompt';
import { oneLine } from '../text/plain';
import template from './reply.md';

const MARGIN_LINES = 25;
const MAX_MESSAGE_CHARACTERS = 10_000;
const TIMEOUT_MS = 15 * 60_000;

const replySchema = z.object({
  answer: z.string().trim().min(1),
  evidence: z.array(z.object({ file: z.string(), line: z.number().nullish(), snippet: z.string() })).default([]),
  replacement: z.string().nullish(),
  dismissal: z.string().nullish(),
});

const inputSchema = z.object({ ids: z.array(z.string()), text: z.string(), at: z.string() });

export const replyWorkflow = new FindingWorkflow(
  'reply',
  inputSchema,
  async ({ input: { text, at }, board, findings: [finding], context }) => {
    if (!finding) throw new InputError('That finding is no longer there.');
    const { run } = board;
    const add = (message: ThreadMessage): Promise<void> =>
      board.amend(new Map([[finding.id, (stored) => ({ ...stored, thread: [...(stored.thread ?? []), message] })]]));
    const thread = finding.stored.thread ?? [];
    const asked = thread.findIndex((message) => message.at === at);
    if (asked === -1) await add({ by: 'user', text, at });
    const earlier = thread
      .slice(0, asked === -1 ? undefined : asked)
      .map((message) => `${message.by === 'user' ? 'Developer' : 'You'}: ${message.text}`);
    run.phase('answering');
    const result = await run.step({
      name: `review/reply ${finding.id}`,
      role: 'analysis',
      context,
      task: fill(template, {
        finding: await briefOf([finding], board.source, MARGIN_LINES),
        thread: earlier.length ? fence('the conversation so far', earlier.join('\n\n')) : '',
        message: text,
      }),
      schema: replySchema,
      timeoutMs: TIMEOUT_MS,
      salt: at,
      summarize: ({ answer }) => oneLine(answer, 120),
    });
    if (result.kind === 'failed') return false;
    const { answer, evidence, replacement, dismissal } = result.value;
    const anchors = await board.locator.locateAll(
      evidence.slice(0, 5).map(({ file, line, snippet }) => ({ file, line: line ?? undefined, quote: snippet })),
    );
    await add({
      by: 'agent',
      text: answer,
      at: new Date().toISOString(),
      places: anchors.flatMap((anchor) =>
        anchor.kind === 'located' ? { file: anchor.file, line: anchor.range.start } : [],
      ),
      edit: replacement ? { quote: snippetOf(finding), replacement } : undefined,
      dismissal: dismissal?.trim() || undefined,
    });
    return true;
  },
);

/** Puts the user's question or objection to a read-only agent. Both are kept with the finding. */
export async function startReply(
  root: string,
  id: string,
  message: string,
  host: Host,
  options: RunOptions,
): Promise<FindingRunResult> {
  const text = message.trim();
  if (!text || text.length > MAX_MESSAGE_CHARACTERS)
    throw new InputError(`Write a message of up to ${MAX_MESSAGE_CHARACTERS} characters.`);
  const findings = await takeUpFindings(root, (all) => namedAmong(all, [id]));
  return replyWorkflow.start(
    root,
    titleOfFindings(findings),
    { ids: [findings[0]!.id], text, at: new Date().toISOString() },
    host,
    options,
  );
}
