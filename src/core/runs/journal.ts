import * as z from 'zod';
import { AGENT_IDS } from '../agents/ids';
import { readState, writeState } from '../store/state';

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
