import { randomBytes } from 'node:crypto';
import os from 'node:os';
import type * as z from 'zod';
import type { RunOptions } from '../config/run-options';
import { InputError } from '../errors';
import { gitRecords, requireGitVersion } from '../git/git';
import { currentBranch } from '../git/history';
import { keepTree } from '../git/refs';
import { STATE_FOLDER } from '../store/paths';
import { readState, refuseForeignState, withStateLock, writeState } from '../store/state';
import { formatStamp } from '../text/format';
import { VERSION } from '../version';
import type { Host } from './host';
import { reopenLedger } from './ledger';
import { listRecords, runningHere, saveRecord, type RunRecord } from './record';
import { Run } from './run';
import { NO_SPEND } from './usage';
import type { Workflow } from './workflows';

export type NewRun = Pick<RunRecord, 'title' | 'session' | 'snapshot' | 'options' | 'revision'> & {
  workflow: Workflow;
};

/** `input` is all that the workflow needs. It is saved first, so that a resume asks exactly the same questions. */
export async function startRun(
  root: string,
  host: Host,
  team: RunOptions[],
  start: NewRun,
  input: unknown,
): Promise<Run> {
  await requireGitVersion(root);
  const now = new Date();
  const record: RunRecord = {
    ...start,
    ...ownedFromNow(),
    id: `${start.workflow}-${formatStamp(now)}-${randomBytes(2).toString('hex')}`,
    version: VERSION,
    parent: host.parent?.id,
    branch: start.revision?.key ?? (await currentBranch(root)) ?? '',
    startedAt: now.toISOString(),
    durationMs: 0,
    warnings: [],
    steps: [],
    spend: NO_SPEND,
  };
  await claim(root, record, () =>
    Promise.all([
      keepTree(root, 'snapshots', record.snapshot),
      writeState(root, `runs/${record.id}/input.json`, input),
    ]),
  );
  return new Run(root, record, host, team).introduced();
}

/** What `startRun` saved. `remedy` says how to go on in this workflow when that is gone. */
export async function readInput<T>(root: string, { id }: RunRecord, schema: z.ZodType<T>, remedy: string): Promise<T> {
  const input = await readState(root, `runs/${id}/input.json`, schema);
  if (!input) throw new InputError(`The input of ${id} is gone, so it cannot be resumed. ${remedy}`);
  return input;
}

export async function resumeRun(
  root: string,
  host: Host,
  team: RunOptions[],
  earlier: RunRecord,
  options: RunOptions,
): Promise<Run> {
  // A record names its agents, which counts as the user's consent. It must not have come with the repository.
  await refuseForeignState(root, await gitRecords(root, ['ls-files', '-z', '--', `:(icase)${STATE_FOLDER}`]));
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const record: RunRecord = {
    ...earlier,
    ...ownedFromNow(),
    options: { ...earlier.options, ...Object.fromEntries(given) },
    steps: earlier.steps.filter(({ state }) => state === 'done'),
  };
  await claim(root, record, async () => {
    const spend = await reopenLedger(root, record.id);
    if (spend.calls > record.spend.calls) record.spend = spend;
  });
  return new Run(root, record, host, team).introduced();
}

/** The named run, or else the latest unfinished one that no later run of the same job has overtaken. */
export async function findResumable(root: string, id?: string): Promise<RunRecord> {
  const { runs } = await listRecords(root);
  const isOvertaken = ({ workflow, title }: RunRecord, at: number): boolean =>
    runs.slice(0, at).some((later) => later.workflow === workflow && later.title === title);
  const found = id
    ? runs.find((run) => run.id === id)
    : runs.find((run, at) => (run.state === 'incomplete' || run.state === 'running') && !isOvertaken(run, at));
  // A stage is resumed by the unfinished run that it belongs to, which then goes on to its other stages.
  const record = runs.find((run) => run.id === found?.parent && run.state === 'incomplete') ?? found;
  if (!record)
    throw new InputError(
      id ? `There is no run named "${id}". "plumbline sessions" lists them.` : 'There is no incomplete run to resume.',
    );
  if (record.state === 'running') throw busy(record);
  if (record.state !== 'incomplete')
    throw new InputError(`${record.id} ran to its end and ${record.state}; there is nothing to resume.`);
  return record;
}

/** A host's entry for a run's workflow. */
export function forWorkflow<T>(table: Record<Workflow, T>, { id, workflow }: RunRecord): T {
  if (Object.hasOwn(table, workflow)) return table[workflow as Workflow];
  throw new InputError(`${id} is of a kind that this Plumbline does not know. Update Plumbline to open it.`);
}

function ownedFromNow(): Pick<RunRecord, 'state' | 'phase' | 'reasons' | 'resetsAt' | 'owner' | 'updatedAt'> {
  return {
    state: 'running',
    phase: 'starting',
    reasons: [],
    resetsAt: undefined,
    owner: { pid: process.pid, host: os.hostname() },
    updatedAt: new Date().toISOString(),
  };
}

function claim(root: string, record: RunRecord, prepare: () => Promise<unknown>): Promise<void> {
  return withStateLock(root, async () => {
    await refuseIfBusy(root, record.workflow);
    await prepare();
    await saveRecord(root, record);
    runningHere.add(record.id);
  });
}

/** Two runs of one workflow would pay twice for the same work. */
export async function refuseIfBusy(root: string, workflow: string): Promise<void> {
  const other = (await listRecords(root)).runs.find((run) => run.state === 'running' && run.workflow === workflow);
  if (other) throw busy(other);
}

function busy({ workflow, id, owner }: RunRecord): InputError {
  return new InputError(
    `${workflow === 'execute' ? 'A plan is already being carried out' : `A ${workflow} is already running`} in this repository (${id}, process ${owner.pid}). Wait for it, or cancel it where it was started.`,
  );
}
