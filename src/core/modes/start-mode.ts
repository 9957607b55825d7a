import { readConfig } from '../config/config';
import type { RunOptions } from '../config/run-options';
import { InputError } from '../errors';
import { snapshotWorkingTree } from '../git/snapshot';
import { snapshotSource } from '../git/source';
import { checkTask, requestTitle } from '../plan/request';
import { readInput, resumeRun, startRun } from '../runs/lifecycle';
import { listRecords, type Outcome, type RunRecord } from '../runs/record';
import type { Run } from '../runs/run';
import { refuseForeignState } from '../store/state';
import { Lease, NO_CONVERSATION } from './lease';
import { Interruption, readModeProgress, type ModeEnding, type ModeProgress } from './mode-progress';
import { ModeRun } from './mode-run';
import { MODE_WORKFLOWS } from './mode-workflows';
import { requestSchema, type ModeHost, type ModeRequest } from './request';

export interface ModeResult {
  outcome: Outcome;
  record: RunRecord;
  progress: ModeProgress;
  ending: ModeEnding;
}

export async function startMode(
  root: string,
  given: ModeRequest,
  host: ModeHost,
  options: RunOptions,
): Promise<ModeResult> {
  const request = { ...given, task: checkTask(given.task) };
  const [{ team }, { tree }] = await Promise.all([readConfig(root), snapshotWorkingTree(root)]);
  await refuseForeignState(root, await snapshotSource(root, tree).list());
  await MODE_WORKFLOWS[request.mode].prepare?.(root);
  const start = { workflow: request.mode, title: requestTitle(request.task), snapshot: tree, options };
  return conduct(root, request, host, (held) => startRun(root, held, team, start, request));
}

export async function resumeMode(
  root: string,
  record: RunRecord,
  host: ModeHost,
  options: RunOptions,
): Promise<ModeResult> {
  const [{ team }, request] = await Promise.all([
    readConfig(root),
    readInput(root, record, requestSchema, 'Start the mode again.'),
  ]);
  return conduct(root, request, host, (held) => resumeRun(root, held, team, record, options));
}

/** The latest pipeline, if it waits for an approval. */
export async function findWaiting(root: string): Promise<RunRecord> {
  const record = (await listRecords(root)).runs.find(({ workflow }) => workflow === 'pipeline');
  if (record?.state === 'incomplete' && (await readModeProgress(root, record.id)).ending?.kind === 'waiting')
    return record;
  throw new InputError('No pipeline is waiting for approval.');
}

async function conduct(
  root: string,
  request: ModeRequest,
  host: ModeHost,
  open: (host: ModeHost) => Promise<Run>,
): Promise<ModeResult> {
  const lease = await Lease.take(root, request.mode, request.session ?? NO_CONVERSATION, requestTitle(request.task));
  try {
    const held = { ...host, signal: AbortSignal.any([host.signal, lease.lost]) };
    const run = await open(held);
    return await run.guard(async () => {
      const progress = { ...(await readModeProgress(root, run.id)), ending: undefined };
      const mode = new ModeRun(run, request, progress, held, lease);
      await mode.save();
      const ending = await MODE_WORKFLOWS[request.mode].run(mode).catch((error: unknown): ModeEnding => {
        if (!(error instanceof Interruption)) throw error;
        return { kind: error.kind, summary: error.message, open: error.kind === 'waiting' ? [] : mode.openWork };
      });
      const isStopped = ending.kind === 'incomplete' && lease.lost.aborted;
      return finish(mode, isStopped ? { ...ending, summary: 'The mode was stopped.' } : ending);
    });
  } finally {
    await lease.release();
  }
}

async function finish(mode: ModeRun, reached: ModeEnding): Promise<ModeResult> {
  const { run, progress } = mode;
  const isUnfinished = reached.kind === 'waiting' || reached.kind === 'incomplete';
  const ending: ModeEnding =
    isUnfinished || !run.reasons.length ? reached : { ...reached, kind: 'incomplete', summary: run.reasons.join('\n') };
  progress.ending = ending;
  await mode.save();
  const gate = isUnfinished ? { error: ending.summary } : ending.kind === 'done' ? 'passed' : 'failed';
  const phase = ending.kind === 'waiting' ? run.record.phase : undefined;
  return { outcome: await run.finish(gate, phase), record: run.record, progress, ending };
}
