import { groupBy } from '../collections';
import { digest } from '../text/digest';
import { formatStamp } from '../text/format';
import { MANUAL_GROUP } from './checkpoint';

const KEPT_PER_GROUP = 10;
/** Every conversation leaves some, so the limit for each is not enough. */
const KEPT_IN_ALL = 200;
const MAX_NAME_LENGTH = 64;

/** Ids sort by time. */
export function idAt(date: Date, group: string): string {
  return `${formatStamp(date)}-${date.toISOString().slice(20, 23)}-${nameOf(group)}`;
}

/** A session id can be longer than a file's name. */
function nameOf(group: string): string {
  return group.length > MAX_NAME_LENGTH ? digest(group) : group;
}

function nameIn(id: string): string {
  return id.replace(/^\d{8}-\d{6}-\d{3}-/, '');
}

export function isInGroup(id: string, group: string): boolean {
  return nameIn(id) === nameOf(group);
}

/** The ids to drop, of these, which come newest first. */
export function surplus(ids: string[]): string[] {
  const over = new Set([...groupBy(ids, nameIn).values()].flatMap((group) => group.slice(KEPT_PER_GROUP)));
  return [...over, ...ids.filter((id) => !over.has(id) && !isInGroup(id, MANUAL_GROUP)).slice(KEPT_IN_ALL)];
}
