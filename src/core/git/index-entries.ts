import type { TreeEntry } from './objects';

const ASSUME_UNCHANGED = 0x8000;
const EXTENDED = 0x4000;
const REGULAR_FILE = 0o10;
const STAT_BYTES = 40;

/**
 * The regular files of an index that were written, or had their mode changed, at or after `since`, and those that git
 * does not watch. Undefined for an index that does not list all of its files itself.
 *
 * No git command tells these times at less than the cost of `git status`. The layout is in gitformat-index(5).
 */
export function touchedSince(index: Buffer, idBytes: number, since: Date): Map<string, TreeEntry> | undefined {
  const version = index.readUInt32BE(4);
  if (version > 4) return undefined;
  const second = Math.floor(since.getTime() / 1000);
  const touched = new Map<string, TreeEntry>();
  let at = 12;
  let previous = Buffer.alloc(0);
  for (let left = index.readUInt32BE(8); left > 0; left--) {
    const flags = index.readUInt16BE(at + STAT_BYTES + idBytes);
    let nameAt = at + STAT_BYTES + idBytes + (flags & EXTENDED ? 4 : 2);
    let dropped = 0;
    if (version === 4) [dropped, nameAt] = readVarint(index, nameAt);
    const end = index.indexOf(0, nameAt);
    if (version === 4)
      previous = Buffer.concat([previous.subarray(0, previous.length - dropped), index.subarray(nameAt, end)]);

    const mode = index.readUInt32BE(at + 24);
    const changedAt = Math.max(index.readUInt32BE(at), index.readUInt32BE(at + 8));
    if (mode >> 12 === REGULAR_FILE && (changedAt >= second || flags & (ASSUME_UNCHANGED | EXTENDED))) {
      const name = version === 4 ? previous.toString() : index.toString('utf8', nameAt, end);
      touched.set(name, {
        mode: mode.toString(8),
        blob: index.toString('hex', at + STAT_BYTES, at + STAT_BYTES + idBytes),
      });
    }
    at = version === 4 ? end + 1 : at + ((end - at + 8) & ~7);
  }
  return index.toString('latin1', at, at + 4) === 'link' ? undefined : touched;
}

function readVarint(bytes: Buffer, from: number): [value: number, next: number] {
  let at = from;
  let value = bytes[at]! & 127;
  while (bytes[at++]! & 128) value = ((value + 1) << 7) | (bytes[at]! & 127);
  return [value, at];
}
