import path from 'node:path';
import { commands, Range, window } from 'vscode';
import { isPressing, type FindingView } from '../../core/findings/view';
import { snapshotSource } from '../../core/git/source';
import { snapshotUri } from '../edits/diffs';
import type { FindingRef } from '../refs';
import type { Repository } from '../workspace/repository';

/** Opens what a commit or a pull request did to a file. */
export async function showInRevision(
  root: string,
  finding: Pick<FindingView, 'revision' | 'file' | 'line'>,
  preserveFocus: boolean,
): Promise<void> {
  const { from, to, label } = finding.revision!;
  const [file, line] = [finding.file!, finding.line! - 1];
  const renames = await snapshotSource(root, to).renamesSince(from);
  const [before = file] = [...renames].find(([, after]) => after === file) ?? [];
  await commands.executeCommand(
    'vscode.diff',
    snapshotUri(root, from, before),
    snapshotUri(root, to, file),
    `${path.posix.basename(file)} (${label.split(': ')[0]})`,
    { selection: new Range(line, 0, line, 0), preserveFocus, preview: true },
  );
}

/** The findings that get a thread in such a diff, while it is on show. */
export function shownInRevision({ root, findings }: Repository, revealed: FindingRef | undefined): FindingView[] {
  const visible = new Set(window.visibleTextEditors.map(({ document }) => document.uri.toString()));
  return [...findings.inRevision.values()].filter(
    (finding) =>
      finding.line !== null &&
      (isPressing(finding) || finding.id === revealed?.id) &&
      visible.has(snapshotUri(root, finding.revision!.to, finding.file!).toString()),
  );
}
