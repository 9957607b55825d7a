import { Diagnostic, DiagnosticSeverity, languages, Range, type Uri } from 'vscode';
import { groupBy, unique } from '../../core/collections';
import type { Problem } from '../../core/errors';
import { ancestorsOf } from '../../core/git/objects';
import { isOwnFile } from '../../core/git/skip-rules';
import { readKnowledge } from '../../core/knowledge/knowledge';
import { ROUTING_FILES } from '../../core/knowledge/routing';
import { readRules } from '../../core/knowledge/rules';
import { oneLine } from '../../core/text/plain';
import { Coalesced } from '../coalesced';
import { DisposableOwner } from '../disposable-owner';
import { FolderWatcher } from '../workspace/folder-watcher';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';

const RELOAD_DELAY_MS = 300;

/** What the last reading of a repository depended on. */
interface Reading {
  /** A change to one of these, or to anything below it, matters. */
  sources: string[];
  /** Of these, only whether they exist. */
  paths: Set<string>;
  watcher?: FolderWatcher;
}

/** Mistakes in the knowledge files, in the Problems view. Reading them starts no process. */
export class KnowledgeProblems extends DisposableOwner {
  private readonly collection = this.own(languages.createDiagnosticCollection('plumbline-knowledge'));
  private readings = new Map<Repository, Reading>();
  readonly reload = this.own(new Coalesced(RELOAD_DELAY_MS, () => this.readAll()));

  constructor(private readonly repositories: Repositories) {
    super();
    this.own({ dispose: () => this.readings.forEach(({ watcher }) => watcher?.dispose()) });
    this.own(
      repositories.onDidChangeFile(({ repository, file }) => this.matters(repository, file) && this.reload.soon()),
    );
    // Without a repository, the event says that the list of repositories was read again.
    this.own(repositories.onDidChangeFindings(({ repository }) => repository ?? this.reload.soon()));
  }

  private matters(repository: Repository, file: string): boolean {
    const reading = this.readings.get(repository);
    if (!reading || isOwnFile(`${file}/`)) return !reading;
    return reading.paths.has(file) || reading.sources.some((source) => `${file}/`.startsWith(`${source}/`));
  }

  private async readAll(): Promise<void> {
    const readings = new Map<Repository, Reading>();
    const entries: [Uri, Diagnostic[]][] = [];
    for (const repository of this.repositories.all) {
      const { config, domains, problems } = await readKnowledge(repository.root);
      const rules = await readRules(repository.root, config);
      const sources = ['.claude', ...ROUTING_FILES, ...Object.values(config.paths), config.rules.path];
      const paths = [...sources, ...domains.flatMap(({ codeRoots }) => codeRoots)];
      readings.set(repository, { sources, paths: new Set(unique(paths).flatMap((path) => ancestorsOf(`${path}/`))) });
      for (const [file, own] of groupBy([...problems, ...rules.problems], (problem) => problem.file))
        entries.push([repository.uriOf(file), own.map(diagnosticOf)]);
    }
    if (this.isDisposed) return;
    for (const [repository, { watcher }] of this.readings) if (!readings.has(repository)) watcher?.dispose();
    for (const [repository, reading] of readings) reading.watcher = this.watch(repository, reading);
    this.readings = readings;
    this.collection.clear();
    this.collection.set(entries);
  }

  /** Init makes these folders together with their parents, and on Linux VS Code's watcher may then miss them. */
  private watch(repository: Repository, { sources }: Reading): FolderWatcher | undefined {
    if (process.platform !== 'linux') return undefined;
    const watcher =
      this.readings.get(repository)?.watcher ??
      new FolderWatcher(repository.root, (file) => this.matters(repository, file) && this.reload.soon());
    watcher.watchOnly(unique(sources.flatMap((source) => ancestorsOf(source.endsWith('.md') ? source : `${source}/`))));
    return watcher;
  }
}

function diagnosticOf({ line = 1, message }: Problem): Diagnostic {
  const reason = oneLine(message.replace(/^line \d+: /, ''));
  const text = /^(is|has|holds) /.test(reason) ? `This file ${reason}` : reason;
  const wholeLine = new Range(line - 1, 0, line - 1, Number.MAX_SAFE_INTEGER);
  return Object.assign(new Diagnostic(wholeLine, text, DiagnosticSeverity.Warning), { source: 'Plumbline' });
}
