import { sum } from '../collections';
import { InputError } from '../errors';
import { MEGABYTE } from '../store/files';
import { decode } from '../text/decode';
import { count } from '../text/format';
import { splitLines } from '../text/lines';
import { gitRecords } from './git';
import { blobSizes, isRegularFile, readBlobs, type TreeChange } from './objects';
import { pathFilter, type Range } from './scope';
import {
  isMarkedGenerated,
  MAX_SOURCE_BYTES,
  SKIP_REASONS,
  skipReasonByContent,
  skipReasonByName,
  type Skipped,
} from './skip-rules';

const MAX_FILES = 5000;
const MAX_BYTES = 50 * MEGABYTE;

export interface ChangedFile extends TreeChange {
  oldText: string;
  newText: string;
}

export interface Change {
  files: ChangedFile[];
  skipped: Skipped[];
}

/** The text of what a range changes. Every file ends up in `files`, or in `skipped` with its reason. */
export async function readChange(root: string, range: Range, exclude: string[] = []): Promise<Change> {
  const skipped = new Map(range.heldOut.map(({ file, reason }) => [file, reason]));
  const keep = <T extends TreeChange>(changes: T[], reasonFor: (change: T) => string | false | undefined): T[] =>
    changes.filter((change) => {
      const reason = skipped.get(change.file) ?? reasonFor(change);
      if (reason) skipped.set(change.file, reason);
      return !reason;
    });

  const isExcluded = exclude.length ? pathFilter(exclude) : () => false;
  const named = keep(
    range.changes,
    (change) => reasonBeforeReading(change) ?? (isExcluded(change.file) && SKIP_REASONS.excluded),
  );
  if (named.length > MAX_FILES) throw tooLarge(count(named.length, 'file'), count(MAX_FILES, 'file'));

  const [sizes, generated] = await Promise.all([blobSizes(root, named.flatMap(blobsOf)), markedGenerated(root, named)]);
  const sizeOf = (blob: string): number => sizes.get(blob) ?? 0;
  const small = keep(named, (change) => {
    if (generated.has(change.file)) return SKIP_REASONS.generated;
    return blobsOf(change).some((blob) => sizeOf(blob) > MAX_SOURCE_BYTES) && SKIP_REASONS.large;
  });
  const bytes = sum(small.flatMap(blobsOf), sizeOf);
  if (bytes > MAX_BYTES) throw tooLarge(`${Math.ceil(bytes / MEGABYTE)} MB`, `${MAX_BYTES / MEGABYTE} MB`);

  const blobs = await readBlobs(root, small.flatMap(blobsOf));
  const files: ChangedFile[] = [];
  keep(small, (change) => {
    const [oldText, newText] = [change.before, change.after].map((entry) =>
      entry ? decode(blobs.get(entry.blob)!) : '',
    );
    if (oldText === undefined || newText === undefined) return SKIP_REASONS.binary;
    const file = { ...change, oldText, newText };
    const reason = reasonAfterReading(file);
    if (!reason) files.push(file);
    return reason;
  });
  return { files, skipped: [...skipped].map(([file, reason]) => ({ file, reason })) };
}

function blobsOf({ before, after }: TreeChange): string[] {
  return [before, after].flatMap((entry) => entry?.blob ?? []);
}

function reasonBeforeReading({ file, renamedFrom, before, after }: TreeChange): string | undefined {
  const special = [after, before].find((entry) => entry && !isRegularFile(entry));
  if (special?.mode === '160000') return SKIP_REASONS.nested;
  if (special && special === (after ?? before)) return SKIP_REASONS.link;
  const wasSecret = renamedFrom !== undefined && skipReasonByName(renamedFrom) === SKIP_REASONS.secret;
  return wasSecret ? SKIP_REASONS.secret : skipReasonByName(file);
}

function reasonAfterReading({ before, after, renamedFrom, oldText, newText }: ChangedFile): string | undefined {
  // A change cannot hide from review by adding the mark to a file that people wrote.
  if ([before && oldText, after && newText].every((text) => text === undefined || isMarkedGenerated(text)))
    return SKIP_REASONS.generated;
  if (before && after && !renamedFrom && splitLines(oldText).join('\n') === splitLines(newText).join('\n'))
    return SKIP_REASONS.mode;
  return skipReasonByContent(newText) ?? skipReasonByContent(oldText);
}

async function markedGenerated(root: string, changes: TreeChange[]): Promise<Set<string>> {
  if (!changes.length) return new Set();
  const input = changes.map(({ file }) => `${file}\0`).join('');
  const records = await gitRecords(root, ['check-attr', '-z', '--stdin', 'linguist-generated'], { input });
  return new Set(records.filter((_, at) => at % 3 === 0 && ['set', 'true'].includes(records[at + 2]!)));
}

function tooLarge(size: string, limit: string): InputError {
  return new InputError(
    `This change has ${size}, over the limit of ${limit}. Narrow it with --files, or with review.exclude in plumbline.yml.`,
  );
}
