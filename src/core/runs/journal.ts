import path from 'node:path';
import * as z from 'zod';
import { AGENT_IDS } from '../agents/ids';
import { listFolder } from '../store/files';
import { statePath } from '../store/paths';
import { readState, writeState } from '../store/state';
import type { StepRecord } from './record';

const entrySchema = z.object({
  step: z.string(),
  value: z.unknown(),
  agent: z.enum(AGENT_IDS),
  model: z.string().optional(),

  transcript: z.string(),
  durationMs: z.number(),
});

export type JournalEntry = z.infer<typeof entrySchema>;

/** A damaged entry counts as absent: the worst that follows is one repeated call. */
export function readJournal(root: string, key: string): Promise<JournalEntry | undefined> {
  return readState(root, `journal/${key}.json`, entrySchema).catch(() => undefined);
}

export function writeJournal(root: string, key: string, entry: JournalEntry): Promise<void> {
  return writeState(root, `journal/${key}.json`, entry);
}

/** The entry of a finished step whose prompt is no longer known. */
export async function findInJournal(root: string, { name, durationMs }: StepRecord): Promise<JournalEntry | undefined> {
  for (const file of await listFolder(statePath(root, 'journal'))) {
    const entry = await readJournal(root, path.basename(file, '.json'));
    if (entry?.step === name && entry.durationMs === durationMs) return entry;
  }
  return undefined;
}
