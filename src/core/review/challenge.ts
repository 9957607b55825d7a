import * as z from 'zod';
import { chunk, groupBy, unique } from '../collections';
import type { FindingBoard } from '../findings/board';
import { briefOf } from '../findings/prompt-text';
import { byPlace, type FindingView } from '../findings/view';
import { fence, fill } from '../runs/prompt';
import { count, formatPlace } from '../text/format';
import { paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import repeatsTemplate from './challenge-repeats.md';
import { outcomeOf, repeatsIn, rulingSchema, summarizeRulings, type ChallengeOutcome } from './challenge-rulings';
import template from './challenge.md';
import { joinFindings } from './join-findings';
import { concerns } from './relevance';
import type { Bundle, ReviewInput } from './review-input';

const FINDINGS_PER_CHALLENGE = 60;
const FINDINGS_PER_JOIN = 300;
const TIMEOUT_MS = 40 * 60_000;

const replySchema = z.object({ verdicts: z.array(rulingSchema) });

/**
 * Has a lead reviewer check, join and rank the findings that nobody has challenged: those of one bundle in one call.
 * What a failed call or a silent reply leaves out stays as it was reported.
 */
export async function challenge(board: FindingBoard, input: ReviewInput, subjects: () => FindingView[]): Promise<void> {
  const isWaiting = ({ status, stored }: FindingView): boolean => status === 'open' && !stored.challenge;
  const bundleOf = (finding: FindingView): Bundle =>
    input.bundles.find(({ files }) => files.includes(finding.file ?? '')) ??
    input.bundles.find(({ files }) => concerns(finding, new Set(files)))!;
  const groups = [...groupBy(subjects().filter(isWaiting).sort(byPlace), bundleOf)].flatMap(([bundle, findings]) =>
    chunk(findings, FINDINGS_PER_CHALLENGE).map((batch) => ({ bundle, batch })),
  );
  await Promise.all(
    groups.map(({ bundle, batch }) => {
      const files = new Set(batch.map(({ file }) => file));
      const earlier = board.findings.filter(
        (finding) =>
          finding.status === 'open' &&
          files.has(finding.file) &&
          !batch.includes(finding) &&
          (finding.stored.challenge || finding.level),
      );
      return judge(board, input, bundle, batch, earlier.slice(0, FINDINGS_PER_CHALLENGE));
    }),
  );
  const calls = board.run.record.steps.filter(
    ({ name, state }) => name.startsWith('review/challenge ') && state === 'done',
  );
  if (calls.length > 1)
    await joinRepeats(
      board,
      input,
      subjects().filter(({ status, stored }) => status === 'open' && stored.challenge),
    );
}

async function judge(
  board: FindingBoard,
  input: ReviewInput,
  bundle: Bundle,
  batch: FindingView[],
  earlier: FindingView[],
): Promise<void> {
  const { run } = board;
  const reporters = unique(batch.flatMap(({ stored }) => stored.reports.flatMap(({ agent }) => agent ?? [])));
  const result = await run.step({
    name: `review/challenge ${batch[0]!.id}${batch.length > 1 ? ` +${batch.length - 1}` : ''}`,
    role: 'verification',
    context: paragraphs(input.judgingContext, bundle.change),
    task: paragraphs(
      fill(template, {
        findings: await briefOf(batch, board.source, 0),
        earlier: earlier.length
          ? `These are on record from earlier. Give them no entry, but name one in \`sameAs\` if a finding above repeats it.\n\n${fence('on record', earlier.map(summaryLine).join('\n'))}`
          : '',
      }),
      input.note,
    ),
    schema: replySchema,
    timeoutMs: TIMEOUT_MS,
    // The code that decides a verdict may lie outside the diff.
    salt: input.to,
    avoid: input.secondOpinion ? reporters : [],
    summarize: ({ verdicts }) => summarizeRulings(verdicts),
  });
  if (result.kind === 'failed') return;
  if (input.secondOpinion && reporters.includes(result.agent))
    run.progress.warn('No other agent gave a second opinion, so the one that reported a finding also challenged it.');
  const said = new Map(result.value.verdicts.map((ruling) => [ruling.id.trim(), ruling]));
  const outcomes = new Map<string, ChallengeOutcome>();
  for (const finding of batch)
    outcomes.set(finding.id, {
      ...(await outcomeOf(board.locator, finding, said.get(finding.id))),
      agent: result.agent,
      run: run.id,
    });
  await board.rework(
    [...batch, ...earlier].map(({ id }) => id),
    (findings) =>
      joinFindings(
        findings.map((finding) =>
          outcomes.has(finding.id)
            ? { ...finding, challenge: outcomes.get(finding.id), isAwaitingCheck: undefined }
            : finding,
        ),
        repeatsIn(result.value.verdicts.filter(({ id }) => outcomes.has(id.trim()))),
      ),
  );
}

async function joinRepeats(board: FindingBoard, input: ReviewInput, findings: FindingView[]): Promise<void> {
  if (findings.length < 2) return;
  for (const [i, batch] of chunk(findings.toSorted(byPlace), FINDINGS_PER_JOIN).entries()) {
    const result = await board.run.step({
      name: `review/challenge repeats${i ? ` ${i + 1}` : ''}`,
      role: 'verification',
      context: input.judgingContext,
      task: fill(repeatsTemplate, { findings: await briefOf(batch, board.source, 0) }),
      schema: replySchema,
      timeoutMs: TIMEOUT_MS,
      isOptional: true,
      summarize: ({ verdicts }) => count(repeatsIn(verdicts).size, 'repeat'),
    });
    if (result.kind === 'failed')
      board.run.progress.warn(
        'Repeats between the parts of this change were not joined, so a problem may be listed twice.',
      );
    else
      await board.rework(
        batch.map(({ id }) => id),
        (stored) => joinFindings(stored, repeatsIn(result.value.verdicts)),
      );
  }
}

function summaryLine({ id, title, file, line, description }: FindingView): string {
  return oneLine(`- ${id}, at ${formatPlace(file, line)}: ${title}. ${description}`, 400);
}
