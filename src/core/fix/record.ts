import * as z from 'zod';
import { chunk, groupBy, unique } from '../collections';
import { InputError } from '../errors';
import type { FindingView } from '../findings/view';
import type { Edit } from '../git/merge';
import { testResultSchema } from '../project-tests/run-tests';
import { listFolder } from '../store/files';
import { statePath } from '../store/paths';
import { readState, writeState } from '../store/state';

export const MAX_ATTEMPTS = 3;
const BATCH_SIZE = 5;

const editSchema = z.object({ before: z.string(), after: z.string(), files: z.array(z.string()) });

const attemptSchema = z.object({
  /** `kept` fixed some or all. Every other attempt was undone, or edited nothing. */
  result: z.enum(['kept', 'no-edit', 'broke-tests', 'not-mended']),
  /** What happened, for the user. */
  note: z.string(),
  /** What the agent said that it did. */
  summary: z.string(),
  output: z.string().optional(),
});

const batchSchema = z.object({
  file: z.string().nullable(),
  findings: z.array(z.string()),
  /** The pass of a verification that it follows. */
  pass: z.number().optional(),
  attempts: z.array(attemptSchema),
  /** While an agent edits: the snapshot that it began from, what that left out, and its calls that can write. */
  editing: z
    .object({
      began: z.string(),
      uncaptured: z.array(z.string()),
      calls: z.array(z.string()),
      calledAt: z.number().optional(),
    })
    .optional(),
  /** An edit that is in the working tree and has yet to be tested and checked. `isMixed`: it may hold the user's work. */
  unjudged: z.object({ edit: editSchema, summary: z.string(), isMixed: z.boolean().optional() }).optional(),
  isFinished: z.boolean().optional(),
});

/** What one run did to fix findings. It has the run's id. */
const recordSchema = z.object({
  id: z.string(),
  startedAt: z.string(),
  batches: z.array(batchSchema),
  /** Those that are in the working tree, in order. */
  edits: z.array(editSchema),
  /** The tests on the files as they were after the last kept edit. */
  baseline: testResultSchema.extend({ snapshot: z.string() }).optional(),
  decision: z.enum(['kept', 'undone', 'committed']).optional(),
});

export type FixRecord = z.infer<typeof recordSchema>;
export type Batch = z.infer<typeof batchSchema>;
export type Attempt = z.infer<typeof attemptSchema>;

export function fixBatchesOf(findings: FindingView[], pass?: number): Batch[] {
  return [...groupBy(findings, ({ file }) => file)].flatMap(([file, inFile]) =>
    chunk(inFile, BATCH_SIZE).map((members) => ({ file, findings: members.map(({ id }) => id), pass, attempts: [] })),
  );
}

/** Tells an attempt from the batch's earlier ones. Empty for the first. */
export function occasionOf({ batches }: FixRecord, { pass, attempts }: Batch): string {
  return [pass !== batches[0]!.pass && `after pass ${pass}`, attempts.length > 0 && `attempt ${attempts.length + 1}`]
    .filter(Boolean)
    .join(' ');
}

/** Unique within the run, as a step's name must be. */
export function subjectOf(record: FixRecord, batch: Batch): string {
  const { file, findings, pass } = batch;
  const isShared = record.batches.some((other) => other !== batch && other.file === file && other.pass === pass);
  return [file, (isShared || file === null) && findings[0], occasionOf(record, batch)].filter(Boolean).join(' ');
}

export function findingIdsOf({ batches }: FixRecord): string[] {
  return unique(batches.flatMap(({ findings }) => findings));
}

export function editedFiles({ edits }: { edits: Edit[] }): string[] {
  return unique(edits.flatMap(({ files }) => files));
}

export function readFix(root: string, id: string): Promise<FixRecord | undefined> {
  return readState(root, `fixes/${id}.json`, recordSchema);
}

export function saveFix(root: string, record: FixRecord): Promise<void> {
  return writeState(root, `fixes/${record.id}.json`, record);
}

/** The named fix, or else the latest whose edits are still in the files. */
export async function findFix(root: string, id?: string): Promise<FixRecord> {
  const ids = (await listFolder(statePath(root, 'fixes'))).flatMap((name) => /^(.+)\.json$/.exec(name)?.[1] ?? []);
  const records = await Promise.all(ids.filter((each) => each === (id ?? each)).map((each) => readFix(root, each)));
  const [latest] = records
    .flatMap((record) => (record?.edits.length && record.decision !== 'undone' ? record : []))
    .sort((a, b) => b.startedAt.localeCompare(a.startedAt));
  // Its edits are not on record yet, and taking back an older fix instead would surprise.
  const cutOff = records.find(
    (record) => record?.batches.some(({ editing }) => editing) && record.startedAt >= (latest?.startedAt ?? ''),
  );
  if (cutOff)
    throw new InputError(
      `${cutOff.id} has not finished its edit. If it was cut off, run "plumbline resume ${cutOff.id}" first.`,
    );
  if (!latest) throw new InputError(id ? `${id} has no edits in your files.` : 'No fix has edits in your files.');
  return latest;
}
