import * as z from 'zod';
import { groupBy } from '../collections';
import { DIMENSIONS } from '../config/review-settings';
import { readState, withStateLock, writeState } from '../store/state';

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

export type ReviewedFile = z.infer<typeof entrySchema>;

/** Newest first. A damaged file counts as empty: the worst that follows is a review of everything. */
async function readEntries(root: string): Promise<ReviewedFile[]> {
  return (await readState(root, FILE, z.array(entrySchema)).catch(() => undefined)) ?? [];
}

export async function readReviewed(root: string, session: string | undefined): Promise<Map<string, ReviewedFile[]>> {
  return groupBy(
    (await readEntries(root)).filter((entry) => entry.session === session),
    ({ file }) => file,
  );
}

export function recordReviewed(root: string, entries: ReviewedFile[]): Promise<void> {
  return withStateLock(root, async () => {
    const distinct = new Map(
      [...entries, ...(await readEntries(root))].map((entry) => [JSON.stringify(entrySchema.parse(entry)), entry]),
    );
    await writeState(root, FILE, [...distinct.values()].slice(0, MAX_ENTRIES));
  });
}
