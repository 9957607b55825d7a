import { InputError } from '../errors';
import { emptyTree, headTree } from '../git/history';
import { beginSession } from '../runs/begin-session';
import type { Host } from '../runs/host';
import { findSession, isActive, listSessions, type Session } from '../store/sessions';
import { withStateLock } from '../store/state';
import type { ReviewInput } from './review-input';

/** The workflow session that a review belongs to. Undefined when there is none yet. */
export async function chooseReviewSession(
  root: string,
  name: string | undefined,
  ask: Host['ask'],
): Promise<Session | undefined> {
  const { sessions } = await listSessions(root);
  if (name !== undefined) return findSession(sessions, name);
  const active = sessions.filter(isActive);
  if (active.length <= 1) return active[0];

  const choices = active.map(({ title, folder }) => ({ label: title, description: folder }));
  const chosen = await ask?.({
    message: 'Several sessions are active. Which one does this review belong to?',
    choices,
  });
  if (chosen !== undefined) return active[chosen];
  const listing = active.map(({ id, title }) => `\n  ${id}${title === id ? '' : `  ${title}`}`).join('');
  throw new InputError(`Several sessions are active. Name one, as in "plumbline review ${active[0]!.id}":${listing}`);
}

/** The session for a review that found none. Two that start at once get the same one. */
export async function createReviewSession(root: string, { from, branch, revision }: ReviewInput): Promise<Session> {
  // Whole files are compared with nothing. From that baseline, the session's change would be the whole repository.
  const baseline = revision || from === (await emptyTree(root)) ? await headTree(root) : from;
  return withStateLock(root, async () => {
    const { sessions } = await listSessions(root);
    const active = sessions.find(isActive);
    if (active) return active;
    return beginSession(root, `Review ${(!revision && branch) || 'changes'}`, baseline);
  });
}
