import { NEXT_CONVERSATION, type ModeState } from '../mode-state/active-modes';
import { NO_CONVERSATION } from './lease';

const SHORT_ID = 8;

/** Whom a mode binds. */
export function describeOwner({ conversation }: ModeState, { isShort = false } = {}): string {
  if (conversation === undefined) return 'no session';
  if (conversation === NEXT_CONVERSATION) return 'your next Claude Code prompt';
  if (conversation === NO_CONVERSATION) return 'its own workflow';
  return `session ${isShort ? conversation.slice(0, SHORT_ID) : conversation}`;
}

export function describeStatus({ status, phase }: ModeState): string {
  return status === 'active' ? (phase ?? status) : status === 'crashed' ? 'interrupted' : status;
}
