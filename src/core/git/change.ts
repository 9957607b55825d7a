import { readDenyRules } from '../access/deny-rules';
import { sum } from '../collections';
import { InputError } from '../errors';
import { MEGABYTE } from '../store/files';
import { decode } from '../text/decode';
import { count } from '../text/format';
import { splitLines } from '../text/lines';
import { isClipped, isNotebook, readableText } from '../text/readable';
import { buildOutputAmong, markedGenerated } from './generated-files';
import { numberedDiff } from './numbered-diff';
import { blobSizes, isRegularFile, readBlobs, type TreeChange } from './objects';
import { pathFilter } from './path-filter';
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

export interface Range {
  /** The commits that it takes in, as `a..b`. */
  commits?: string;
  /** The tree whose `.gitattributes` count, where the working tree's must not. */
  settingsAt?: string;
  from: string;
  to: string;
  label: string;
  changes: TreeChange[];
  heldOut: Skipped[];
  /** What a user might expect in it, and how to include that. */
  warnings?: string[];
}

export interface ChangedFile extends TreeChange {
  oldText: string;
  newText: string;
}

export interface Change {
  /** Their texts are as an agent is shown them. */
  files: ChangedFile[];
  skipped: Skipped[];
  /** What else of the change no agent gets to see. */
  warnings: string[];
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
  const rules = await readDenyRules(root);
  const named = keep(
    range.changes,
    (change) =>
      reasonBeforeReading(change) ??
      rules.reasonFor(change.file) ??
      rules.reasonFor(change.renamedFrom ?? change.file) ??
      (isExcluded(change.file) && SKIP_REASONS.excluded),
  );
  if (named.length > MAX_FILES) throw tooLarge(count(named.length, 'file'), count(MAX_FILES, 'file'));

  const [sizes, generated, built] = await Promise.all([
    blobSizes(root, named.flatMap(blobsOf)),
    markedGenerated(root, named, range.settingsAt),
    buildOutputAmong(
      root,
      [range.from, range.to],
      named.map(({ file }) => file),
    ),
  ]);
  const missing = named.find((change) => blobsOf(change).some((blob) => !sizes.has(blob)));
  if (missing)
    throw new InputError(
      `Git does not have the content of ${missing.file}. In a partial clone, let git reach its remote, or run "git fetch --refetch --no-filter".`,
    );
  const sizeOf = (blob: string): number => sizes.get(blob) ?? 0;
  const small = keep(named, (change) => {
    if (generated.has(change.file) || built.has(change.file)) return SKIP_REASONS.generated;
    return blobsOf(change).some((blob) => sizeOf(blob) > MAX_SOURCE_BYTES) && SKIP_REASONS.large;
  });
  const bytes = sum(small.flatMap(blobsOf), sizeOf);
  if (bytes > MAX_BYTES) throw tooLarge(`${Math.ceil(bytes / MEGABYTE)} MB`, `${MAX_BYTES / MEGABYTE} MB`);

  const blobs = await readBlobs(root, small.flatMap(blobsOf));
  const files: ChangedFile[] = [];
  const warnings = [...(range.warnings ?? [])];
  keep(small, (change) => {
    const [oldText, newText] = [change.before, change.after].map((entry) =>
      entry ? decode(blobs.get(entry.blob)!) : '',
    );
    if (oldText === undefined || newText === undefined) return SKIP_REASONS.binary;
    const file = {
      ...change,
      oldText: readableText(change.file, oldText),
      newText: readableText(change.file, newText),
    };
    const lines = file.oldText === oldText && file.newText === newText ? undefined : changedLines(file);
    const reason = reasonAfterReading({ ...change, oldText, newText }) ?? (lines && reasonNotToShow(file, lines));
    if (!reason) files.push(file);
    if (!reason && lines?.some(isClipped))
      warnings.push(`${change.file} has a changed line of over 20,000 characters, of which only the start was sent.`);
    return reason;
  });
  return { files, skipped: [...skipped].map(([file, reason]) => ({ file, reason })), warnings };
}

function changedLines({ file, oldText, newText }: ChangedFile): string[] {
  return numberedDiff(oldText, newText, file).rows.flatMap((row) => /^ *\d* [+-] (.*\S.*)/s.exec(row)?.[1] ?? []);
}

function reasonNotToShow({ file, renamedFrom }: ChangedFile, changed: string[]): string | undefined {
  if (!changed.length) return isNotebook(file) && !renamedFrom ? SKIP_REASONS.outputs : undefined;
  return changed.every(isClipped) ? SKIP_REASONS.minified : undefined;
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
  const earlier = skipReasonByContent(oldText);
  return skipReasonByContent(newText) ?? (earlier === SKIP_REASONS.lfs && after ? undefined : earlier);
}

function tooLarge(size: string, limit: string): InputError {
  return new InputError(
    `This change has ${size}, over the limit of ${limit}. Narrow it with --files, or with review.exclude in plumbline.yml.`,
  );
}
