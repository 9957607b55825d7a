import { keepEdits } from '../edits/authorship';
import { applyEdit, undoEdits, type Written } from '../edits/undo-edits';
import { withWriter } from '../edits/writer';
import { updateFindings } from '../findings/store';
import type { Edit } from '../git/edit';
import { saveFix, type FixRecord } from './record';

export async function keepFix(root: string, fix: FixRecord): Promise<void> {
  await saveFix(root, Object.assign(fix, { decision: 'kept' }));
}

/** Takes back all that a fix edited, keeps every later edit, and opens its findings again. */
export async function undoFixEdits(root: string, fix: FixRecord): Promise<Written> {
  const undone = await withWriter(root, { activity: 'the undo of a fix' }, (writer) => undoEdits(writer, fix.edits));
  await updateFindings(root, ({ findings, outlines }) => ({
    findings: findings.flatMap((finding) =>
      finding.resolution?.run === fix.id ? { ...finding, resolution: undefined } : [],
    ),
    outlines,
  }));
  await saveFix(root, Object.assign(fix, { decision: 'undone' }));
  return undone;
}

/** Applies the edit that a fix left out of the files. Nothing tests or checks it. */
export function applyUnapplied(root: string, fix: FixRecord & { unapplied: Edit }): Promise<Written> {
  return withWriter(root, { activity: 'the edit that a fix left out' }, async (writer) => {
    const written = await applyEdit(writer, fix.unapplied);
    const edit = fix.unapplied.isExact ? fix.unapplied : written.edit;
    await keepEdits(root, edit);
    for (const { unjudged } of fix.batches)
      if (unjudged?.isWaiting) Object.assign(unjudged, { edit, isWaiting: undefined });
    const earlier = fix.decision === 'undone' ? [] : fix.edits;
    await saveFix(root, { ...fix, edits: [...earlier, edit], unapplied: undefined, decision: undefined });
    return written;
  });
}
