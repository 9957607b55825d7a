import {
  CodeAction,
  CodeActionKind,
  CodeLens,
  EventEmitter,
  languages,
  Range,
  workspace,
  type TextDocument,
} from 'vscode';
import { groupBy } from '../../core/collections';
import { isProved } from '../../core/findings/view';
import { commandLink } from '../commands';
import { DisposableOwner } from '../disposable-owner';
import { literalText } from '../messages';
import type { FindingRef } from '../refs';
import { SECTION, setting } from '../settings';
import type { Found, Repositories } from '../workspace/repositories';
import { iconNameOf, isMarked } from './appearance';
import { actionsOf, severityLabel, verbFor } from './labels';

const FILES = { scheme: 'file' };
const LINE_CHARACTERS = 110;

const refOf = ({ repository, finding }: Found): FindingRef => ({ root: repository.root, id: finding.id });

/** What a flagged line offers: a CodeLens above it, and the same actions under the light bulb. */
export class FindingLenses extends DisposableOwner {
  constructor(private readonly repositories: Repositories) {
    super();
    const changed = this.own(new EventEmitter<void>());
    this.own(repositories.onDidChangeFindings(() => changed.fire()));
    this.own(workspace.onDidChangeConfiguration((event) => event.affectsConfiguration(SECTION) && changed.fire()));
    this.own(
      languages.registerCodeLensProvider(FILES, {
        onDidChangeCodeLenses: changed.event,
        provideCodeLenses: (document) => this.lenses(document),
      }),
    );
    this.own(
      languages.registerCodeActionsProvider(
        FILES,
        { provideCodeActions: (document, range) => this.actions(document, range) },
        { providedCodeActionKinds: [CodeActionKind.QuickFix] },
      ),
    );
  }

  private flagged({ uri }: TextDocument): Found[] {
    return this.repositories.findingsIn(uri).filter(({ finding }) => finding.line !== null && isMarked(finding));
  }

  private lenses(document: TextDocument): CodeLens[] {
    if (!setting('codeLens', true)) return [];
    return [...groupBy(this.flagged(document), ({ finding }) => finding.line! - 1)].flatMap(([line, onLine]) => {
      const range = new Range(line, 0, line, 0);
      const titles = onLine.map((found) => {
        const { level, status, title } = found.finding;
        const tags = [
          level === 'must-fix' && level,
          status === 'outdated' && status,
          isProved(found.finding) && 'proved',
        ].filter(Boolean);
        const label = `${[severityLabel(found.finding), ...tags].join(', ')}: ${literalText(title, Math.max(30, Math.floor(LINE_CHARACTERS / onLine.length)))}`;
        return new CodeLens(
          range,
          commandLink(`$(${iconNameOf(found.finding)})\u00a0${label}`, 'openFinding', refOf(found)),
        );
      });
      const refs = onLine.map(refOf);
      const actions = [
        ...(!workspace.isTrusted
          ? []
          : refs.length > 1
            ? [commandLink(`Fix ${refs.length}`, 'fix', refs[0], refs)]
            : actionsOf(onLine[0]!.finding)
                .filter(({ command }) => command !== 'addProofTest')
                .map(({ label, command }) => commandLink(label, command, refs[0]))),
        refs.length === 1 && commandLink(verbFor(onLine[0]!.finding), 'dismiss', refs[0]),
      ];
      return [...titles, ...actions.flatMap((action) => (action ? new CodeLens(range, action) : []))];
    });
  }

  private actions(document: TextDocument, { start, end }: Range): CodeAction[] {
    const here = this.flagged(document).filter(
      ({ finding }) => finding.line! <= end.line + 1 && finding.endLine! >= start.line + 1,
    );
    return here.flatMap((found) => {
      const title = literalText(found.finding.title, 60);
      const commands = [
        ...(workspace.isTrusted
          ? actionsOf(found.finding)
              .filter(({ command }) => !command.endsWith('Test'))
              .map(({ label, command }) =>
                commandLink(
                  `${command === 'applySuggestion' ? 'Apply the Edit for' : label} “${title}”`,
                  command,
                  refOf(found),
                ),
              )
          : []),
        commandLink(`Explain “${title}”`, 'openFinding', refOf(found)),
        commandLink(`${verbFor(found.finding)} “${title}”`, 'dismiss', refOf(found)),
      ];
      return commands.map((command) =>
        Object.assign(new CodeAction(command.title, CodeActionKind.QuickFix), { command }),
      );
    });
  }
}
