import { NEXT_SESSION, type ModeState } from '../state';
import { WORKFLOW_SESSION } from './lease';

const SHORT_ID = 8;

/** Whom a mode binds. */
export function describeOwner({ session }: ModeState, { isShort = false } = {}): string {
  if (session === undefined) return 'no session';
  if (session === NEXT_SESSION) return 'your next Claude Code prompt';
  if (session === WORKFLOW_SESSION) return 'its own workflow';
  return `session ${isShort ? session.slice(0, SHORT_ID) : session}`;
}

export function describeStatus({ status, phase }: ModeState): string {
  return status === 'active' ? (phase ?? status) : status === 'crashed' ? 'interrupted' : status;
}
