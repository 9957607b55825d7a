import { findTree } from '../git/history';
import { snapshotSource } from '../git/source';
import { squash } from '../text/lines';
import type { Board } from './board';
import type { Anchor, Finding } from './finding';
import { deviationOf, type FindingView } from './view';

/** The last snapshot in which a check saw this must-fix. */
export function lastSeenIn({ stored }: FindingView): string | undefined {
  return stored.persistedIn ?? deviationOf(stored)?.snapshot;
}

/**
 * An agent says that a must-fix is mended. That counts only if code has changed since the fault was last seen: the
 * flagged lines themselves, or the file of the evidence.
 */
export async function resolutionOf(
  { run, source }: Board,
  finding: FindingView,
  reason: string,
  evidence: Anchor[],
): Promise<Finding['resolution']> {
  const seen = lastSeenIn(finding);
  const quoted = evidence.flatMap((anchor) => (anchor.kind === 'located' && anchor.match === 'exact' ? anchor : []));
  const files = [...quoted.map(({ file }) => file), ...(finding.file === null ? [] : [finding.file])];
  const [now, then] = await Promise.all([
    source.read(files),
    seen && (await findTree(run.root, seen)) ? snapshotSource(run.root, seen).read(files) : new Map<string, string>(),
  ]);
  const before = (file: string): string => squash(then.get(file) ?? '');
  const hasChanged = (file: string): boolean => before(file) !== squash(now.get(file) ?? '');

  const codeGone = (finding.location === 'changed' || finding.location === 'gone') && hasChanged(finding.file!);
  const inEdited = quoted.filter(({ file }) => hasChanged(file));
  const proof = inEdited.find(({ file, text }) => !before(file).includes(squash(text))) ?? inEdited[0];
  if (codeGone || proof)
    return { reason, codeGone, run: run.id, proof: proof && { file: proof.file, text: proof.text } };
  run.progress.warn(`An agent called ${finding.id} mended, but showed no code that has changed. It stays open.`);
  return undefined;
}

/** Opens the mended must-fix findings again whose proof is no longer in the code. */
export async function reopenUnproven(board: Board, findings: FindingView[]): Promise<void> {
  const proofs = findings.flatMap(({ id, status, stored: { resolution } }) =>
    status === 'fixed' && resolution?.proof ? { id, ...resolution.proof } : [],
  );
  const texts = await board.source.read(proofs.map(({ file }) => file));
  const lost = proofs.filter(({ file, text }) => !squash(texts.get(file) ?? '').includes(squash(text)));
  await board.amend(new Map(lost.map(({ id }) => [id, (finding) => ({ ...finding, resolution: undefined })])));
}
