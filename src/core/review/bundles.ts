import { sum } from '../collections';

/** About 45,000 tokens. Larger bundles fit a context window, but are read less closely. */
const MAX_BUNDLE_CHARACTERS = 160_000;
/** The tags around a piece. They are most of a change that renames thousands of files. */
const FENCE_CHARACTERS = 60;
const PART_LABEL_CHARACTERS = 30;

/** A file's numbered diff, or a stretch of one that is too long for a bundle. */
export interface Piece {
  file: string;
  label: string;
  rows: string[];
}

export const sizeOf = ({ label, rows }: Piece): number =>
  FENCE_CHARACTERS + label.length + sum(rows, (row) => row.length + 1);

/** Splits pieces into as few bundles as fit, of about equal size, keeping neighbouring files together. */
export function bundle(pieces: Piece[], limit = MAX_BUNDLE_CHARACTERS): Piece[][] {
  return evenGroups(
    pieces.flatMap((piece) => split(piece, limit)),
    sizeOf,
    limit,
  );
}

function split(piece: Piece, limit: number): Piece[] {
  if (sizeOf(piece) <= limit) return [piece];
  const room = limit - sizeOf({ ...piece, rows: [] }) - PART_LABEL_CHARACTERS;
  const stretches = evenGroups(piece.rows, (row) => row.length + 1, room);
  return stretches.map((rows, i) => ({
    ...piece,
    rows,
    label: `${piece.label}, part ${i + 1} of ${stretches.length}`,
  }));
}

function evenGroups<T>(items: T[], weigh: (item: T) => number, limit: number): T[][] {
  const total = sum(items, weigh);
  const even = total / Math.ceil(total / limit);
  const groups: T[][] = [];
  let size = Infinity;
  for (const item of items) {
    if (size >= even || size + weigh(item) > limit) {
      groups.push([]);
      size = 0;
    }
    groups.at(-1)!.push(item);
    size += weigh(item);
  }
  return groups;
}
