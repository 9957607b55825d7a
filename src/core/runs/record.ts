import os from 'node:os';
import * as z from 'zod';
import { AGENT_IDS } from '../agents/ids';
import { runOptionsSchema } from '../config/run-options';
import { problemOf, type Problem } from '../errors';
import { revisionSchema } from '../git/revision';
import { isRunning } from '../process/is-running';
import { listFolder } from '../store/files';
import { STATE_FOLDER, statePath } from '../store/paths';
import { readState, writeState } from '../store/state';

export const HEARTBEAT_MS = 15_000;

const spendSchema = z.object({
  calls: z.number(),
  inputTokens: z.number(),
  cachedTokens: z.number(),
  outputTokens: z.number(),
  costUsd: z.number(),
  unpricedCalls: z.number(),
});

const stepSchema = z.object({
  name: z.string(),
  state: z.enum(['waiting', 'running', 'done', 'failed', 'stopped']),
  agent: z.enum(AGENT_IDS).optional(),
  model: z.string().optional(),
  startedAt: z.string().optional(),
  durationMs: z.number().optional(),
  /** The latest activity while it runs; then its result, or why it has none. */
  detail: z.string().optional(),
  /** Answered from the journal, at no cost. */
  reused: z.boolean().optional(),
  passedOver: z.array(z.object({ agent: z.enum(AGENT_IDS), reason: z.string() })),
  spend: spendSchema,
});

const recordSchema = z.object({
  id: z.string(),
  workflow: z.string(),
  /** Of the Plumbline that began it. */
  version: z.string().optional(),
  title: z.string(),
  /** The workflow session's id. */
  session: z.string().optional(),
  /** The run of which this one is a stage. */
  parent: z.string().optional(),
  snapshot: z.string(),
  /** For a run about commits that need not be checked out. */
  revision: revisionSchema.optional(),
  /** The branch that it began on. Empty for a detached HEAD. */
  branch: z.string().optional(),
  state: z.enum(['running', 'passed', 'failed', 'incomplete']),
  /** Why it is incomplete, each with its remedy. */
  reasons: z.array(z.string()),
  warnings: z.array(z.string()),
  /** When the usage limit that stopped it ends. */
  resetsAt: z.string().optional(),
  phase: z.string(),
  options: runOptionsSchema,
  owner: z.object({ pid: z.number(), host: z.string() }),
  startedAt: z.string(),
  updatedAt: z.string(),
  /** Working time, over all resumes. */
  durationMs: z.number(),
  steps: z.array(stepSchema),
  spend: spendSchema,
});

export type StepRecord = z.infer<typeof stepSchema>;
export type RunRecord = z.infer<typeof recordSchema>;
export type Outcome = Exclude<RunRecord['state'], 'running'>;

/** The runs that this process is working on. Its pid says nothing about the others that it once started. */
export const runningHere = new Set<string>();

export function saveRecord(root: string, record: RunRecord): Promise<void> {
  return writeState(root, `runs/${record.id}/run.json`, { ...record, updatedAt: new Date().toISOString() });
}

/** A run whose process is gone reads as incomplete. */
export async function readRecord(root: string, id: string): Promise<RunRecord | undefined> {
  const record = await readState(root, `runs/${id}/run.json`, recordSchema);
  if (record?.state !== 'running' || isAlive(record)) return record;
  return {
    ...record,
    state: 'incomplete',
    reasons: ['Interrupted: its window or process ended.'],
    steps: stopUnfinished(record.steps),
  };
}

export function stopUnfinished(steps: StepRecord[]): StepRecord[] {
  return steps.map((step) =>
    step.state === 'running' || step.state === 'waiting' ? { ...step, state: 'stopped', detail: undefined } : step,
  );
}

function isAlive({ id, owner, updatedAt }: RunRecord): boolean {
  const here = owner.host === os.hostname();
  if (here && owner.pid === process.pid) return runningHere.has(id);
  // Pids are reused, and mean nothing on another machine.
  if (Date.now() - Date.parse(updatedAt) > HEARTBEAT_MS * 4) return false;
  return !here || isRunning(owner.pid);
}

/** Newest first. */
export async function listRecords(root: string): Promise<{ runs: RunRecord[]; problems: Problem[] }> {
  const problems: Problem[] = [];
  const records = await Promise.all(
    (await listFolder(statePath(root, 'runs'))).map((id) =>
      readRecord(root, id).catch(
        (error: unknown) => void problems.push(problemOf(`${STATE_FOLDER}/runs/${id}/run.json`, error)),
      ),
    ),
  );
  return {
    runs: records.flatMap((record) => record ?? []).sort((a, b) => b.startedAt.localeCompare(a.startedAt)),
    problems,
  };
}
