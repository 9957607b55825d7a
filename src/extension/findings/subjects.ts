import { window } from 'vscode';
import type { FindingView } from '../../core/findings/view';
import { formatPlace } from '../../core/text/format';
import type { CommandArguments } from '../commands';
import { literalText } from '../messages';
import type { Found, Repositories } from '../workspace/repositories';
import { SEVERITY_ICONS, STATUS_ICONS } from './icons';
import type { FindingThreads } from './threads';

type Suits = (finding: FindingView) => boolean;

export async function pickFinding(
  repositories: Repositories,
  suits: Suits,
  placeHolder: string,
  among?: Found[],
): Promise<Found | undefined> {
  const all =
    among ??
    repositories.all.flatMap((repository) => repository.findings.all.map((finding) => ({ repository, finding })));
  const items = all
    .filter(({ finding }) => suits(finding))
    .map((found) => {
      const { severity, status, title, file, line } = found.finding;
      return {
        found,
        label: `$(${STATUS_ICONS[status] ?? SEVERITY_ICONS[severity]}) ${literalText(title)}`,
        description: literalText(formatPlace(file, line)),
      };
    });
  return (
    await window.showQuickPick(items, {
      placeHolder: items.length ? placeHolder : 'There is no such finding',
      matchOnDescription: true,
    })
  )?.found;
}

export type SubjectsOf = (args: CommandArguments['dismiss'], suits: Suits, placeHolder: string) => Promise<Found[]>;

/** The findings that a command means: those selected, else the one at the cursor, else the one that the user picks. */
export function subjectFinder(repositories: Repositories, threads: FindingThreads): SubjectsOf {
  return async ([target, selection], suits, placeHolder) => {
    if (target) {
      const refs = 'comments' in target ? [threads.refOf(target)] : (selection ?? [target]);
      const named = refs
        .flatMap((ref) => (ref && repositories.find(ref)) ?? [])
        .filter(({ finding }) => suits(finding));
      // Grouped by dimension, one finding can have two rows.
      return [...new Map(named.map((found) => [found.finding, found])).values()];
    }
    const editor = window.activeTextEditor;
    const line = (editor?.selection.active.line ?? -1) + 1;
    const atCursor = (editor ? repositories.findingsIn(editor.document.uri) : []).filter(
      ({ finding }) => suits(finding) && finding.line! <= line && finding.endLine! >= line,
    );
    const found =
      atCursor.length === 1
        ? atCursor[0]
        : await pickFinding(repositories, suits, placeHolder, atCursor.length ? atCursor : undefined);
    return found ? [found] : [];
  };
}
