import { InputError } from '../errors';
import type { Host } from '../runs/host';
import { findSession, isActive, listSessions, type Session } from '../store/sessions';

/** The workflow session that a review belongs to. Undefined when there is none yet. */
export async function chooseSession(
  root: string,
  name: string | undefined,
  ask: Host['ask'],
): Promise<Session | undefined> {
  const { sessions } = await listSessions(root);
  if (name !== undefined) return findSession(sessions, name);
  const active = sessions.filter(isActive);
  if (active.length <= 1) return active[0];

  const choices = active.map(({ id, title }) => ({ label: id, description: title === id ? undefined : title }));
  const chosen = await ask?.({
    message: 'Several sessions are active. Which one does this review belong to?',
    choices,
  });
  if (chosen !== undefined) return active[chosen];
  const listing = choices
    .map(({ label, description }) => `\n  ${label}${description ? `  ${description}` : ''}`)
    .join('');
  throw new InputError(`Several sessions are active. Name one, as in "plumbline review ${active[0]!.id}":${listing}`);
}
