import * as z from 'zod';
import type { AgentId } from '../agents/ids';
import { chunk, groupBy } from '../collections';
import { fill } from '../runs/prompt';
import type { SilencePolicy } from '../runs/step';
import type { FindingBoard } from './board';
import type { Anchor } from './finding';
import { briefOf } from './prompt-text';
import type { FindingView } from './view';

export const BATCH_SIZE = 8;
const TIMEOUT_MS = 20 * 60_000;
const MARGIN_LINES = 15;

export interface VerdictRequest<V extends string> {
  step: string;
  /** Tells the steps apart when a run asks about a finding more than once. */
  suffix?: string;
  /** With a `{{findings}}` slot. */
  template: string;
  context: string;
  verdicts: readonly [V, ...V[]];

  /** By default an answer holds for as long as the snapshot is the same. */
  salt?: string;
  silencePolicy?: SilencePolicy;
  batchSize?: number;
  /** Gets each batch's rulings as soon as they are in. */
  settle?: (rulings: FindingVerdict<V>[]) => Promise<void>;
}

export interface FindingVerdict<V> {
  finding: FindingView;
  /** Undefined when the reply left this finding out. */
  verdict?: V;
  reason: string;
  quote: string;
  /** Where the quoted evidence really is. */
  anchor: Anchor;
  agent: AgentId;
}

/** Asks a fresh agent for a verdict on each finding, in batches. The findings of a failed batch get no ruling. */
export async function askForVerdicts<V extends string>(
  board: FindingBoard,
  inquiry: VerdictRequest<V>,
  findings: FindingView[],
): Promise<FindingVerdict<V>[]> {
  const schema = z.object({
    verdicts: z.array(
      z.object({
        id: z.string(),
        reason: z.string().describe('What you checked and what it showed, in one to three sentences.'),
        verdict: z.enum(inquiry.verdicts),
        file: z.string().nullish().describe('The file of the quoted evidence.'),
        line: z.number().nullish(),
        snippet: z.string().nullish().describe('The 1 to 4 lines that prove the verdict, copied exactly.'),
      }),
    ),
  });

  const batches = chunk(findings, inquiry.batchSize ?? BATCH_SIZE);
  const rulings = batches.map(async (batch) => {
    const result = await board.run.step({
      name: `${inquiry.step} ${batch[0]!.id}${batch.length > 1 ? ` +${batch.length - 1}` : ''}${inquiry.suffix ? ` ${inquiry.suffix}` : ''}`,
      role: 'verification',
      context: inquiry.context,
      task: fill(inquiry.template, { findings: await briefOf(batch, board.source, MARGIN_LINES) }),
      schema,
      timeoutMs: TIMEOUT_MS,
      ...inquiry.silencePolicy,
      // The code that decides a verdict may lie outside the excerpt.
      salt: inquiry.salt ?? board.run.record.snapshot,
      summarize: ({ verdicts }) =>
        [...groupBy(verdicts, ({ verdict }) => verdict)]
          .map(([verdict, all]) => `${all.length} ${verdict}`)
          .join(', ') || 'no verdict',
    });
    if (result.kind === 'failed') return [];
    const ruled = await Promise.all(
      batch.map(async (finding): Promise<FindingVerdict<V>> => {
        const said = result.value.verdicts.find(({ id }) => id.trim() === finding.id);
        const quote = said?.snippet ?? '';
        const anchor = await board.locator.locate({
          file: said?.file ?? finding.file ?? undefined,
          line: said?.line ?? undefined,
          quote,
        });
        return {
          finding,
          verdict: said?.verdict,
          reason: said?.reason ?? 'The reply said nothing of this finding.',
          quote,
          anchor,
          agent: result.agent,
        };
      }),
    );
    await inquiry.settle?.(ruled);
    return ruled;
  });
  return (await Promise.all(rulings)).flat();
}
