import * as z from 'zod';
import { unique } from '../collections';

/** What became of some files between two git trees. */
export const editSchema = z.object({
  before: z.string(),
  after: z.string(),
  files: z.array(z.string()),
  /** The trees hold only these files, with the bytes that were on disk. Otherwise they are snapshots. */
  isExact: z.boolean().optional(),
});

export type Edit = z.infer<typeof editSchema>;

export function reversed(edit: Edit): Edit {
  return { ...edit, before: edit.after, after: edit.before };
}

export function filesEditedBy(edits: Edit[]): string[] {
  return unique(edits.flatMap(({ files }) => files));
}
