import { Diagnostic, DiagnosticSeverity, languages, workspace, type Uri } from 'vscode';
import { groupBy, unique } from '../../core/collections';
import type { Severity } from '../../core/findings/severity';
import type { FindingView } from '../../core/findings/view';
import { oneLine } from '../../core/text/plain';
import { DisposableOwner } from '../disposable-owner';
import { SECTION, setting } from '../settings';
import type { Repositories } from '../workspace/repositories';
import { isMarked, markedRange } from './appearance';
import { severityLabel } from './labels';

const { Error, Warning, Information } = DiagnosticSeverity;
const LEVELS: Record<Severity, DiagnosticSeverity> = {
  critical: Error,
  high: Warning,
  medium: Information,
  low: Information,
};

/** Unresolved findings in the Problems view, and underlined in the editor. */
export class FindingProblems extends DisposableOwner {
  private readonly collection = this.own(languages.createDiagnosticCollection('plumbline'));

  constructor(private readonly repositories: Repositories) {
    super();
    this.own(workspace.onDidChangeConfiguration((event) => event.affectsConfiguration(SECTION) && this.showAll()));
    this.own(
      repositories.onDidChangeFindings(({ repository, moved }) => {
        if (!moved || !repository) return this.showAll();
        for (const file of unique(moved.map((finding) => finding.file!)))
          this.collection.set(repository.uriOf(file), diagnosticsOf(repository.findings.inFile(file)));
      }),
    );
  }

  private showAll(): void {
    const entries = this.repositories.all.flatMap((repository) =>
      [...groupBy(repository.findings.all, ({ file }) => file)].flatMap(([file, findings]): [Uri, Diagnostic[]][] =>
        file === null ? [] : [[repository.uriOf(file), diagnosticsOf(findings)]],
      ),
    );
    this.collection.clear();
    this.collection.set(entries);
  }
}

function diagnosticsOf(findings: FindingView[]): Diagnostic[] {
  if (!setting('problems', true)) return [];
  return findings.flatMap((finding) => {
    const range = markedRange(finding);
    if (!range || !isMarked(finding)) return [];
    const isOutdated = finding.status === 'outdated';
    const message = `${severityLabel(finding)}${finding.level === 'must-fix' ? ', must-fix' : ''}${isOutdated ? ', outdated' : ''}: ${oneLine(finding.title)}`;
    return Object.assign(new Diagnostic(range, message, isOutdated ? Information : LEVELS[finding.severity]), {
      source: 'Plumbline',
      code: oneLine(finding.id),
    });
  });
}
