import * as z from 'zod';
import { groupBy } from '../collections';
import { exclusively, readState, writeState } from '../store/state';
import { DIMENSIONS } from './dimensions';

const FILE = 'reviewed.json';
const MAX_ENTRIES = 20_000;

/** One file's change, from one blob to another, that a complete review has covered. */
const entrySchema = z.object({
  file: z.string(),
  before: z.string().nullable(),
  after: z.string().nullable(),
  session: z.string(),
  branch: z.string().nullable(),
  dimensions: z.array(z.enum(DIMENSIONS)),
  quick: z.boolean(),
  /** The ids of the findings that stood against it then. */
  findings: z.array(z.string()).optional(),
});

export type Reviewed = z.infer<typeof entrySchema>;

/** Newest first. A damaged file counts as empty: the worst that follows is a review of everything. */
async function readEntries(root: string): Promise<Reviewed[]> {
  return (await readState(root, FILE, z.array(entrySchema)).catch(() => undefined)) ?? [];
}

export async function readReviewed(root: string, session: string | undefined): Promise<Map<string, Reviewed[]>> {
  return groupBy(
    (await readEntries(root)).filter((entry) => entry.session === session),
    ({ file }) => file,
  );
}

export function recordReviewed(root: string, entries: Reviewed[]): Promise<void> {
  return exclusively(root, async () => {
    const distinct = new Map(
      [...entries, ...(await readEntries(root))].map((entry) => [JSON.stringify(entrySchema.parse(entry)), entry]),
    );
    await writeState(root, FILE, [...distinct.values()].slice(0, MAX_ENTRIES));
  });
}
