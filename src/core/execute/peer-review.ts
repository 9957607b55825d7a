import * as z from 'zod';
import { Locator } from '../findings/locate/locator';
import { readChange } from '../git/change';
import { numberedDiff } from '../git/numbered-diff';
import { diffTrees } from '../git/objects';
import { workingSource } from '../git/source';
import type { PlanTask } from '../plan/plan';
import { fence, fill } from '../runs/prompt';
import type { Run } from '../runs/run';
import { count, formatPlace } from '../text/format';
import { list, paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import type { TaskProgress } from './execution';
import template from './peer-review.md';
import { describePlanTask } from './plan-context';
import { currentEdits } from './task-edits';
import { changedFiles } from './terminal-output';
import type { Worker } from './worker';

const MAX_REVISIONS = 2;
const MAX_DIFF_CHARACTERS = 150_000;
const TIMEOUT_MS = 20 * 60_000;

const objectionSchema = z.object({
  problem: z.string().trim().min(1).describe('What goes wrong, on which input, and the smallest change that mends it.'),
  file: z.string().nullish().describe('The path from the repository root.'),
  line: z.number().nullish().describe('The number of the first quoted line.'),
  snippet: z.string().nullish().describe('1 to 4 lines, copied exactly, without line numbers or diff markers.'),
});
const replySchema = z.object({
  objections: z.array(objectionSchema),
  remark: z.string().default('').describe("A serious fault that is not this task's to mend. Usually empty."),
});

export function awaitsReview({ state, review }: TaskProgress): boolean {
  return state === 'done' && review?.verdict !== 'approved';
}

/** Has a fresh agent review each finished task. True when one was sent back, and is pending again. */
export async function reviewBatch(run: Run, worker: Worker, batch: PlanTask[], context: string): Promise<boolean> {
  const due = batch.filter(({ id }) => awaitsReview(worker.progressOf(id)));
  const sentBack = await Promise.all(
    due.map(async (task) => {
      const progress = worker.progressOf(task.id);
      const review = await reviewTask(run, task, progress, context);
      if (review?.verdict === 'limit' || review?.verdict === 'stalled')
        await worker.update(task, { state: 'flagged', review });
      else if (review) {
        Object.assign(progress, { review }, review.verdict === 'revise' && { state: 'pending' });
        await worker.save();
      }
      return review?.verdict === 'revise';
    }),
  );
  return sentBack.includes(true);
}

/** Undefined when no agent answered, which leaves the run incomplete. */
async function reviewTask(
  run: Run,
  task: PlanTask,
  progress: TaskProgress,
  context: string,
): Promise<TaskProgress['review']> {
  const { review: earlier, edits, agent: author, unrecorded } = progress;
  if (earlier?.edits === edits.length && !unrecorded?.length) return { ...earlier, verdict: 'stalled' };
  const revisions = earlier?.revisions ?? 0;
  const result = await run.step({
    name: `execute/peer-review ${task.id} ${revisions + 1}`,
    role: 'verification',
    context,
    task: fill(template, {
      id: task.id,
      task: describePlanTask(task),
      summary: fence('summary', progress.summary ?? ''),
      diff: await describeEdits(run.root, progress),
      earlier: earlier
        ? `It has been revised after these objections. Repeat each one that still holds.\n\n${fence('objections', list(earlier.objections))}`
        : '',
    }),
    schema: replySchema,
    timeoutMs: TIMEOUT_MS,
    avoid: author && [author],
    summarize: ({ objections }) => (objections.length ? count(objections.length, 'objection') : 'approved'),
  });
  if (result.kind === 'failed') return undefined;
  if (result.value.remark.trim())
    run.progress.warn(`The reviewer of ${task.id} remarks: ${oneLine(result.value.remark, 600)}`);
  const objections = await locateObjections(run.root, result.value.objections);
  const verdict = !objections.length ? 'approved' : revisions < MAX_REVISIONS ? 'revise' : 'limit';
  return {
    verdict,
    objections,
    revisions: revisions + Number(verdict === 'revise'),
    edits: edits.length,
    agent: result.agent,
  };
}

/** Each file from before the task first changed it to after it last did. */
async function describeEdits(root: string, progress: TaskProgress): Promise<string> {
  const edits = currentEdits(progress);
  const shown: string[] = [];
  const unshown = [...(progress.unrecorded ?? [])];
  let room = MAX_DIFF_CHARACTERS;
  for (const file of changedFiles({ edits })) {
    const own = edits.filter(({ files }) => files.includes(file));
    const [from, to] = [own[0]!.before, own.at(-1)!.after];
    const changes = (await diffTrees(root, from, to, { findRenames: false })).filter((change) => change.file === file);
    const [read] = (await readChange(root, { from, to, changes, label: file, heldOut: [] })).files;
    const diff = read && numberedDiff(read.oldText, read.newText, file).rows.join('\n');
    if (diff && diff.length <= room) {
      room -= diff.length;
      shown.push(fence(file, diff));
    } else if (changes.length) unshown.push(file);
  }
  return paragraphs(...shown, unshown.length > 0 && `Also changed, but not shown here: ${unshown.join(', ')}`);
}

async function locateObjections(root: string, objections: z.infer<typeof objectionSchema>[]): Promise<string[]> {
  const anchors = await new Locator(workingSource(root)).locateAll(
    objections.map(({ file, line, snippet }) => ({
      file: file ?? undefined,
      line: line ?? undefined,
      quote: snippet ?? '',
    })),
  );
  return anchors.map((anchor, i) => {
    const place = anchor.kind === 'located' ? formatPlace(anchor.file, anchor.range.start) : 'unlocated';
    return `${oneLine(objections[i]!.problem, 2000)} (${place})`;
  });
}
