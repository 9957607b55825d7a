import type { ChangedFile } from '../edits/restore-files';
import { count } from '../text/format';
import { oneLine } from '../text/plain';
import type { RestorePreview } from './restore-checkpoint';

const REMEDIES: Record<ChangedFile['change'], string> = { modified: 'Revert', added: 'Delete', deleted: 'Bring back' };

/** What a restore does, a line for each thing. Deletions come first, since they matter most if the list is cut. */
export function listRestorePreview({ changes, kept, state }: RestorePreview, limit = Infinity): string[] {
  const cut = (lines: string[]): string[] =>
    lines.length > limit ? [...lines.slice(0, limit), `and ${count(lines.length - limit, 'more file')}`] : lines;
  const ordered = changes.toSorted((a, b) => a.change.localeCompare(b.change));
  return [
    ...cut(ordered.map(({ file, change }) => `${REMEDIES[change]} ${file}`)),
    ...state,
    ...cut(kept.map(({ file, reason }) => `Leave ${file}: ${reason}`)),
  ].map((line) => oneLine(line));
}

export function describeRestored({ changes, state }: RestorePreview): string {
  const parts = [...(changes.length ? [count(changes.length, 'file')] : []), ...(state.length ? ['the state'] : [])];
  return `Restored ${parts.join(' and ') || 'nothing'}.`;
}
