import { groupBy } from '../collections';
import { digest } from '../text/digest';
import { formatStamp } from '../text/format';
import { NO_SESSION } from './checkpoint';

const KEPT_PER_SESSION = 10;
/** Every conversation leaves some, so the limit for each is not enough. */
const KEPT_IN_ALL = 200;
const MAX_NAME_LENGTH = 64;

/** Ids sort by time. */
export function idAt(date: Date, session: string): string {
  return `${formatStamp(date)}-${date.toISOString().slice(20, 23)}-${nameOf(session)}`;
}

/** A session id can be longer than a file's name. */
function nameOf(session: string): string {
  return session.length > MAX_NAME_LENGTH ? digest(session) : session;
}

function nameIn(id: string): string {
  return id.replace(/^\d{8}-\d{6}-\d{3}-/, '');
}

export function isOfSession(id: string, session: string): boolean {
  return nameIn(id) === nameOf(session);
}

/** The ids to drop, of these, which come newest first. */
export function surplus(ids: string[]): string[] {
  const over = new Set([...groupBy(ids, nameIn).values()].flatMap((group) => group.slice(KEPT_PER_SESSION)));
  return [...over, ...ids.filter((id) => !over.has(id) && !isOfSession(id, NO_SESSION)).slice(KEPT_IN_ALL)];
}
