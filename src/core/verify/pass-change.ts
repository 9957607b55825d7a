import { FindingBoard } from '../findings/board';
import { readChange, type Change } from '../git/change';
import { numberedDiff } from '../git/numbered-diff';
import { keepTree } from '../git/refs';
import { resolveRange } from '../git/scope';
import { SKIP_REASONS } from '../git/skip-rules';
import { snapshotSource } from '../git/source';
import type { Piece } from '../review/bundles';
import { wholePiece } from '../review/pieces';
import { describeLeftOut } from '../review/purpose';
import { readProjectContext } from '../runs/project-context';
import type { Run } from '../runs/run';
import { paragraphs } from '../text/markdown';
import type { VerifyInput } from './verify-input';

/** The change as one pass sees it. */
export interface PassChange extends Omit<Change, 'warnings'> {
  snapshot: string;
  board: FindingBoard;
  pieces: Piece[];
  /** Every path that the change touches, read or not. */
  touched: string[];
  /** The files that say what is wanted. They are neither part of the change nor evidence. */
  stating: Set<string>;
  project: string;
}

export async function readPassChange(
  run: Run,
  { from, label, exclude, sources, plan, warnings, revision }: VerifyInput,
): Promise<PassChange> {
  const { root } = run;
  const range = await resolveRange(
    root,
    revision ? { kind: 'revision', revision } : { kind: 'since', tree: from, label },
  );
  const stating = new Set([...sources.flatMap(({ file }) => file ?? []), ...(plan ? [plan.source] : [])]);
  const change = await readChange(
    root,
    { ...range, warnings, changes: range.changes.filter(({ file }) => !stating.has(file)) },
    exclude,
  );
  for (const warning of change.warnings) run.progress.warn(warning);
  const diffed = change.files.map((file) => ({ ...file, diff: numberedDiff(file.oldText, file.newText, file.file) }));
  const [board, project] = await Promise.all([
    FindingBoard.open(
      run,
      snapshotSource(root, range.to),
      new Map(diffed.map(({ file, diff }) => [file, diff.changed])),
    ),
    readProjectContext(
      root,
      diffed.map(({ file }) => file),
      revision?.settingsAt,
    ),
    // A must-fix is later compared with the snapshot that it was seen in.
    keepTree(root, 'baselines', from, range.to),
  ]);
  for (const warning of project.warnings) run.progress.warn(warning);
  return {
    snapshot: range.to,
    board,
    files: change.files,
    skipped: change.skipped.filter(({ reason }) => reason !== SKIP_REASONS.own),
    pieces: diffed.map(wholePiece),
    touched: [
      ...range.changes.flatMap(({ file, renamedFrom }) => [file, renamedFrom ?? file]),
      ...range.heldOut.map(({ file }) => file),
    ],
    stating,
    project: paragraphs(project.text, describeLeftOut(change.skipped)),
  };
}
