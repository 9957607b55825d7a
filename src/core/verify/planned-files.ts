import { existsSync } from 'node:fs';
import path from 'node:path';
import { groupBy } from '../collections';
import { pathFilter } from '../git/path-filter';
import type { Deviation } from './deviations';
import type { Planned } from './verify-input';

export const PLANNED_FILE = 'file ';

export interface PlannedFiles {
  deviations: Deviation[];
  /** On disk but out of git's sight, so nothing can say whether they changed. */
  unseen: string[];
}

/** The planned files that the change does not bear out. No agent is needed for that. */
export function checkPlannedFiles(
  root: string,
  { files }: Planned,
  existing: string[],
  changed: string[],
): PlannedFiles {
  const result: PlannedFiles = { deviations: [], unseen: [] };
  for (const [file, entries] of groupBy(files, (entry) => entry.file)) {
    const matches = pathFilter([file]);
    const { task, isDeleted } = entries.at(-1)!;
    const [exists, hasChanged] = [existing.some(matches), changed.some(matches)];
    // "Delete" may mean some of a file's code, and a file that is gone may have been renamed as planned.
    if (hasChanged || (isDeleted && !exists)) continue;
    if (!exists && existsSync(path.join(root, file))) {
      result.unseen.push(file);
      continue;
    }
    const actual = exists ? 'The change does not touch it.' : 'There is no such file.';
    result.deviations.push({
      basis: PLANNED_FILE + file,
      level: 'must-fix',
      kind: exists ? 'planned-file-untouched' : 'planned-file-absent',
      title: `${file} is ${exists ? 'untouched' : 'absent'}, though ${task} plans it`,
      description: `${task} names ${file} among its files. ${actual}`,
      expected: `${task} ${isDeleted ? 'deletes' : exists ? 'edits' : 'creates'} ${file}.`,
      actual,
      recommendation: `Do what ${task} says for this file, or waive this with the reason why it is not needed.`,
      file,
    });
  }
  return result;
}
