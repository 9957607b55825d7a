import { cached, groupBy } from '../collections';
import type { Dimension } from '../config/review-settings';
import type { ChangedFile } from '../git/change';
import { numberedDiff, type NumberedDiff } from '../git/numbered-diff';
import { readBlobs } from '../git/objects';
import { decode } from '../text/decode';
import { readableText } from '../text/readable';
import type { Piece } from './bundles';
import type { ReviewedFile } from './reviewed-files';

export type DiffedFile = ChangedFile & { diff: NumberedDiff };

interface Wanted {
  dimensions: Dimension[];
  quick: boolean;
  branch: string | null;
}

export interface ReviewAssignment {
  dimensions: Dimension[];
  pieces: Piece[];
}

/** What each dimension has yet to see. Dimensions with the same to see share it, and so share a cached prefix. */
export async function assignPieces(
  root: string,
  files: DiffedFile[],
  reviewed: Map<string, ReviewedFile[]>,
  wanted: Wanted,
): Promise<ReviewAssignment[]> {
  const startsOf = (dimension: Dimension): Start[] =>
    files.map((file) => startOf(file, reviewed.get(file.file) ?? [], dimension, wanted));
  const groups = [...groupBy(wanted.dimensions, (dimension) => JSON.stringify(startsOf(dimension))).values()].map(
    (dimensions) => ({ dimensions, starts: startsOf(dimensions[0]!) }),
  );
  const blobs = await readBlobs(
    root,
    groups.flatMap(({ starts }) => starts.flatMap((start) => (typeof start === 'object' ? [start.blob] : []))),
  );

  const sinceReview = new Map<string, Piece>();
  const pieceOf = (file: DiffedFile, start: Start): Piece[] => {
    if (start === 'nothing') return [];
    const earlier = start === 'whole' ? undefined : blobs.get(start.blob);
    if (start === 'whole' || !earlier) return [wholePiece(file)];
    return [cached(sinceReview, `${start.blob} ${file.file}`, () => laterPiece(file, decode(earlier) ?? ''))];
  };
  return groups
    .map(({ dimensions, starts }) => ({ dimensions, pieces: files.flatMap((file, i) => pieceOf(file, starts[i]!)) }))
    .filter(({ pieces }) => pieces.length);
}

type Start = 'nothing' | 'whole' | { blob: string };

function startOf(
  { before, after }: DiffedFile,
  entries: ReviewedFile[],
  dimension: Dimension,
  { quick, branch }: Wanted,
): Start {
  const covering = entries.filter(
    (entry) =>
      entry.before === (before?.blob ?? null) && entry.dimensions.includes(dimension) && (quick || !entry.quick),
  );
  if (covering.some((entry) => entry.after === (after?.blob ?? null))) return 'nothing';
  // Against another branch's version, that branch's work would read as removed.
  const blob = covering.find((entry) => entry.branch === branch)?.after;
  return blob && after ? { blob } : 'whole';
}

export function wholePiece({ file, renamedFrom, before, after, diff }: DiffedFile): Piece {
  const how = !before ? 'new' : !after ? 'deleted' : renamedFrom ? `renamed from ${renamedFrom}` : 'edited';
  return { file, label: `${file} (${how})`, rows: diff.changedLines ? diff.rows : [] };
}

function laterPiece(file: DiffedFile, reviewedText: string): Piece {
  const { rows, changedLines } = numberedDiff(readableText(file.file, reviewedText), file.newText, file.file);
  return changedLines && changedLines < file.diff.changedLines
    ? { file: file.file, label: `${file.file} (only its edits since the last review)`, rows }
    : wholePiece(file);
}
