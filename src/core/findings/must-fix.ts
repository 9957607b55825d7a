import { findTree } from '../git/history';
import { isOwnFile } from '../git/skip-rules';
import { snapshotSource } from '../git/source';
import { differsInCode } from '../text/code-lines';
import { squash } from '../text/lines';
import type { FindingBoard } from './board';
import type { Anchor, Finding } from './finding';
import { deviationOf, type FindingView } from './view';

const DOCUMENT = /\.(md|markdown|txt|rst|adoc)$/i;

/** An agent's word that a must-fix is fixed. */
export interface FixClaim {
  reason: string;
  evidence: Anchor[];
  /** The files that say what is wanted. To edit one fixes nothing. */
  stating?: Set<string>;
}

/** The last snapshot in which a check saw this must-fix. */
export function lastSeenIn({ stored }: FindingView): string | undefined {
  return stored.persistedIn ?? deviationOf(stored)?.snapshot;
}

/** It counts only if code has changed since the fault was last seen: the flagged lines, or the file of the evidence. */
export async function resolutionOf(
  board: FindingBoard,
  finding: FindingView,
  { reason, evidence, stating }: FixClaim,
): Promise<Finding['resolution']> {
  const canMend = (file: string): boolean =>
    !stating?.has(file) && !isOwnFile(file) && (!DOCUMENT.test(file) || DOCUMENT.test(finding.file ?? file));
  const quoted = evidence.flatMap((anchor) => (anchor.kind === 'located' && anchor.match === 'exact' ? anchor : []));
  const files = [...quoted.map(({ file }) => file), ...(finding.file === null ? [] : [finding.file])];
  const edited = await editedSince(board, finding, files.filter(canMend));

  const codeGone = (finding.location === 'changed' || finding.location === 'gone') && edited.has(finding.file!);
  const inEdited = quoted.filter(({ file }) => edited.has(file));
  const proof = inEdited.find(({ file, text }) => !squash(edited.get(file)!).includes(squash(text))) ?? inEdited[0];
  if (codeGone || proof)
    return { reason, codeGone, run: board.run.id, proof: proof && { file: proof.file, text: proof.text } };
  board.run.progress.warn(`An agent called ${finding.id} fixed, but showed no code that has changed. It stays open.`);
  return undefined;
}

/** Opens the fixed must-fix findings again whose proof has left the code, or whose code is back as it was. */
export async function reopenUnproven(board: FindingBoard, findings: FindingView[]): Promise<void> {
  const lost: string[] = [];
  for (const finding of findings) {
    const proof = finding.stored.resolution?.proof;
    if (finding.status !== 'fixed' || !proof) continue;
    const { file, text } = proof;
    const isThere = squash((await board.source.read([file])).get(file) ?? '').includes(squash(text));
    if (!isThere || !(await editedSince(board, finding, [file])).size) lost.push(finding.id);
  }
  await board.amend(new Map(lost.map((id) => [id, (finding) => ({ ...finding, resolution: undefined })])));
}

/** Those of `files` whose code differs from when the fault was last seen, each with the text that it had then. */
async function editedSince(
  { source }: FindingBoard,
  finding: FindingView,
  files: string[],
): Promise<Map<string, string>> {
  const seen = lastSeenIn(finding);
  const [now, then] = await Promise.all([
    source.read(files),
    seen && (await findTree(source.root, seen))
      ? snapshotSource(source.root, seen).read(files)
      : new Map<string, string>(),
  ]);
  return new Map(
    files.flatMap((file) => {
      const [before, after] = [then.get(file) ?? '', now.get(file) ?? ''];
      // A project's own rule may well be about comments or layout.
      const differs = finding.category === 'must-follow-rule' ? before !== after : differsInCode(file, before, after);
      return differs ? [[file, before]] : [];
    }),
  );
}
