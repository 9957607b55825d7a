import { existsSync } from 'node:fs';
import { problemOf, type Problem } from '../../errors';
import { field, readJsonInside, textField } from '../../store/json';
import { statePath } from '../../store/paths';
import { findWorkflowFiles } from '../../store/workflow-files';
import { findWorkflowFolders, packageOf } from '../../store/workflow-folders';
import { readForeignFindings, type ForeignFinding } from './foreign-findings';

export interface ReviewFile {
  file: string;
  entries: ForeignFinding[];
}

/** CCW's dimension files wherever they lie under a `.workflow` folder, except those written by a run in this clone. */
export async function findReviewFiles(
  root: string,
  folders?: string[],
): Promise<{ reviewFiles: ReviewFile[]; problems: Problem[] }> {
  const files = await findWorkflowFiles(root, folders ?? (await findWorkflowFolders(root)), ['**/dimensions/*.json']);
  const reviewFiles: ReviewFile[] = [];
  const problems: Problem[] = [];
  for (const file of files) {
    try {
      const json = await readJsonInside(root, file);
      if (json === undefined || isFromThisClone(root, json)) continue;
      const read = readForeignFindings(file, json, packageOf(file));
      reviewFiles.push({ file, entries: read.entries });
      problems.push(...read.problems);
    } catch (error) {
      problems.push(problemOf(file, error));
    }
  }
  return { reviewFiles, problems };
}

/** Such a file only mirrors the store. One that a teammate committed is news. */
export function isFromThisClone(root: string, json: unknown): boolean {
  const run = textField(field(Array.isArray(json) ? json[0] : json, 'plumbline'), 'run');
  return run !== undefined && /^[\w-]+$/.test(run) && existsSync(statePath(root, 'written', run));
}
