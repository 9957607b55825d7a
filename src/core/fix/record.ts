import * as z from 'zod';
import { chunk, groupBy, unique } from '../collections';
import { editStartSchema } from '../edits/edit-start';
import { InputError } from '../errors';
import type { FindingView } from '../findings/view';
import { editSchema, filesEditedBy, type Edit } from '../git/edit';
import { testResultSchema } from '../project-tests/run-tests';
import { baselinesSchema } from '../project-tests/tester';
import { listFolder } from '../store/files';
import { statePath } from '../store/paths';
import { readState, writeState } from '../store/state';

export const MAX_ATTEMPTS = 3;
const BATCH_SIZE = 5;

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
  /** While an agent edits. */
  editing: editStartSchema.optional(),
  /** An edit that has yet to be tested and checked. */
  unjudged: z
    .object({
      edit: editSchema,
      summary: z.string(),
      /** Further files that the agent may have changed. They are never undone. */
      unproven: z.array(z.string()).optional(),
      /** From version 0.2.0: the edit may hold the user's work. */
      isMixed: z.boolean().optional(),
      /** It is not in the working tree, because the user switched branch. */
      isWaiting: z.boolean().optional(),
    })
    .optional(),
  /** What its attempts have edited, so that the tests of those files are known before the next. */
  touched: z.array(z.string()).optional(),
  isFinished: z.boolean().optional(),
});

/** What one run did to fix findings. It has the run's id. */
const recordSchema = z.object({
  id: z.string(),
  startedAt: z.string(),
  batches: z.array(batchSchema),
  /** Those that are in the working tree, in order. */
  edits: z.array(editSchema),
  /** The latest edit that is not in the working tree: it was cut off, it failed, or it waits for its branch. */
  unapplied: editSchema.optional(),
  /** The tests on the files as they were after the last kept edit. */
  baselines: baselinesSchema.optional(),
  /** The same from version 0.2.0, which had one suite. */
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
  return filesEditedBy(edits);
}

export function readFix(root: string, id: string): Promise<FixRecord | undefined> {
  return readState(root, `fixes/${id}.json`, recordSchema);
}

export function saveFix(root: string, record: FixRecord): Promise<void> {
  return writeState(root, `fixes/${record.id}.json`, record);
}

/** The named one, or else all, the latest first. */
async function listFixes(root: string, id?: string): Promise<FixRecord[]> {
  const ids = (await listFolder(statePath(root, 'fixes'))).flatMap((name) => /^(.+)\.json$/.exec(name)?.[1] ?? []);
  const records = await Promise.all(ids.filter((each) => each === (id ?? each)).map((each) => readFix(root, each)));
  return records.flatMap((record) => record ?? []).sort((a, b) => b.startedAt.localeCompare(a.startedAt));
}

/** The named fix, or else the latest, with the edit that it left out of the files. */
export async function findUnapplied(root: string, id?: string): Promise<FixRecord & { unapplied: Edit }> {
  const [fix] = await listFixes(root, id);
  if (!fix?.unapplied) throw new InputError(`${id ?? 'The latest fix'} left no edit out of your files.`);
  return { ...fix, unapplied: fix.unapplied };
}

/** The named fix, or else the latest whose edits are still in the files. */
export async function findFix(root: string, id?: string): Promise<FixRecord> {
  const records = await listFixes(root, id);
  const latest = records.find(({ edits, decision }) => edits.length && decision !== 'undone');
  // Its edits are not on record yet, and taking back an older fix instead would surprise.
  const cutOff = records.find(
    (record) => record.batches.some(({ editing }) => editing) && record.startedAt >= (latest?.startedAt ?? ''),
  );
  if (cutOff)
    throw new InputError(
      `${cutOff.id} has not finished its edit. If it was cut off, run "plumbline resume ${cutOff.id}" first.`,
    );
  if (!latest) throw new InputError(id ? `${id} has no edits in your files.` : 'No fix has edits in your files.');
  return latest;
}
