import { keepOutOfGit } from '../config/report-folders';
import { keepTree } from '../git/refs';
import { snapshotWorkingTree } from '../git/snapshot';
import { WORKFLOW_FOLDER } from '../store/paths';
import { createSession, type Session } from '../store/sessions';

/** Creates a workflow session whose change runs from `baseline`: by default, from the working tree as it is now. */
export async function beginSession(root: string, title: string, baseline?: string): Promise<Session> {
  const tree = baseline ?? (await snapshotWorkingTree(root)).tree;
  const [session] = await Promise.all([createSession(root, title, tree), keepTree(root, 'baselines', tree)]);
  await keepOutOfGit(root, session.folder, [`${WORKFLOW_FOLDER}/active`, `${WORKFLOW_FOLDER}/archives`]);
  return session;
}
