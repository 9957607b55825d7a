import pc from 'picocolors';
import { listEdits } from '../core/edits/terminal-output';
import type { Written } from '../core/edits/undo-edits';
import { filesEditedBy, type Edit } from '../core/git/edit';
import { count } from '../core/text/format';
import { oneLine } from '../core/text/plain';
import { colorsFor, type Reply } from './reply';

export function writtenReply(verb: 'Undid' | 'Applied', { files, checkpoint, backup, left = [] }: Written): Reply {
  const lines = [
    files.length
      ? `${verb} the edits to ${count(files.length, 'file')}: ${oneLine(files.join(', '))}`
      : `The edits were already ${verb === 'Undid' ? 'gone' : 'there'}.`,
    left.length > 0 && `Left alone, because the agent's part in them cannot be shown: ${oneLine(left.join(', '))}`,
    files.length > 0 && colorsFor(process.stdout).dim(`To go back: plumbline checkpoint restore ${checkpoint}`),
  ];
  return { text: lines.filter(Boolean).join('\n'), json: { files, backup, checkpoint, left } };
}

export async function diffReply(root: string, edits: Edit[]): Promise<Reply> {
  const [text, patch] = await Promise.all(
    [colorsFor(process.stdout), pc.createColors(false)].map((colors) => listEdits(root, edits, colors)),
  );
  return { text: text || 'There are no edits to show.', json: { files: filesEditedBy(edits), patch } };
}
