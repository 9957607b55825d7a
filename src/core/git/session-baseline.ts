import { createSession, type Session } from '../store/sessions';
import { keepTree } from './refs';
import { snapshotWorkingTree } from './snapshot';

/** Creates a workflow session whose change runs from `baseline`: by default, from the working tree as it is now. */
export async function beginSession(root: string, title: string, baseline?: string): Promise<Session> {
  const tree = baseline ?? (await snapshotWorkingTree(root)).tree;
  const [session] = await Promise.all([createSession(root, title, tree), keepTree(root, 'baselines', tree)]);
  return session;
}
