import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { EventEmitter, workspace, type TextDocument } from 'vscode';
import { groupBy } from '../../core/collections';
import { problemOf } from '../../core/errors';
import { findingsOfRevision, loadCatalog, type Catalog } from '../../core/findings/catalog';
import { follower } from '../../core/findings/track';
import { bySeverity, isPressing, isUnresolved, viewOf, type FindingView } from '../../core/findings/view';
import type { Revision } from '../../core/git/revision';
import { workingSource, type Source } from '../../core/git/source';
import { relativeTo, STATE_FOLDER } from '../../core/store/paths';
import { Coalesced } from '../coalesced';
import { DisposableOwner } from '../disposable-owner';

const RELOAD_DELAY_MS = 200;
const TRACK_DELAY_MS = 80;
const MAX_BUSY_MS = 2;

interface Update {
  before: FindingView;
  after: FindingView;
}

/** `moved` holds the findings whose place changed. Without it, anything may have. */
export interface FindingsChange {
  moved?: FindingView[];
}

/** A repository's findings, following their code in open editors and on disk. */
export class LiveFindings extends DisposableOwner {
  private readonly changed = this.own(new EventEmitter<FindingsChange>());
  readonly onDidChange = this.changed.event;
  readonly reload = this.own(new Coalesced(RELOAD_DELAY_MS, () => this.load()));
  catalog: Catalog = { findings: [], outlines: new Map(), reviewFiles: [], problems: [] };
  unresolvedCount = 0;
  /** By id, as they stand in the commits of the latest review. The working tree may have some of them too. */
  inRevision = new Map<string, FindingView>();
  private positions = new Map<string, number>();
  private byFile = new Map<string | null, FindingView[]>();
  private readonly edited = new Set<string>();
  /** While a load is under way: the files that it may have read too early. */
  private editedMeanwhile?: Set<string>;
  private readonly tracking = this.own(new Coalesced(TRACK_DELAY_MS, () => this.trackEdited()));

  constructor(
    private readonly root: string,
    private readonly workflowFolders: () => Promise<string[]>,
    /** The commits that the latest review was about, if it was not about the working tree. */
    private readonly revision: () => Revision | undefined,
  ) {
    super();
    const touch = ({ uri }: TextDocument): void =>
      this.fileChanged(uri.scheme === 'file' ? relativeTo(root, uri.fsPath) : undefined);
    this.own(workspace.onDidChangeTextDocument(({ document }) => touch(document)));
    this.own(workspace.onDidCloseTextDocument(touch));
  }

  /** The most severe first. */
  get all(): FindingView[] {
    return this.catalog.findings;
  }

  get(id: string): FindingView | undefined {
    return this.all[this.positions.get(id) ?? -1];
  }

  inFile(file: string): FindingView[] {
    return this.byFile.get(file) ?? [];
  }

  /** Today's files, with what is typed but not yet saved. */
  source(): Source {
    const dirty = workspace.textDocuments.filter(({ isDirty, uri }) => isDirty && uri.scheme === 'file');
    const documents = new Map(dirty.map((document) => [relativeTo(this.root, document.uri.fsPath), document]));
    return workingSource(this.root, { useGit: workspace.isTrusted, unsaved: (file) => documents.get(file)?.getText() });
  }

  fileChanged(file: string | undefined): void {
    if (file === undefined) return;
    this.editedMeanwhile?.add(file);
    if (!this.byFile.has(file)) return;
    this.edited.add(file);
    this.tracking.soon();
  }

  /** A path came or went. It may be a folder, or one end of a rename. */
  pathChanged(name: string): void {
    const isAffected = (file: string | null): boolean =>
      file !== null && (file === name || file.startsWith(`${name}/`));
    if (this.all.some(({ file, stored }) => isAffected(file) || isAffected(stored.anchor.file))) this.reload.soon();
  }

  private async load(): Promise<void> {
    const edited = (this.editedMeanwhile = new Set<string>());
    try {
      const catalog = await loadCatalog(this.source(), await this.workflowFolders());
      const revision = workspace.isTrusted ? this.revision() : undefined;
      const others = revision ? await findingsOfRevision(this.root, revision) : [];
      this.inRevision = new Map(others.map((finding) => [finding.id, finding]));
      const here = new Set(catalog.findings.map(({ id }) => id));
      this.catalog = others.length
        ? { ...catalog, findings: [...catalog.findings, ...others.filter(({ id }) => !here.has(id))].sort(bySeverity) }
        : catalog;
    } catch (error) {
      this.catalog = { ...this.catalog, problems: [problemOf(path.posix.join(STATE_FOLDER, 'findings.json'), error)] };
    }
    this.positions = new Map(this.all.map(({ id }, position) => [id, position]));
    this.byFile = groupBy(
      this.all.filter(({ revision }) => !revision),
      ({ file }) => file,
    );
    this.unresolvedCount = this.all.filter(isPressing).length;
    this.changed.fire({});
    this.editedMeanwhile = undefined;
    for (const file of edited) this.fileChanged(file);
  }

  private async trackEdited(): Promise<void> {
    const files = [...this.edited];
    this.edited.clear();
    const texts = await this.source().read(files);
    const updates: Update[] = [];
    for (const [file, text] of texts) updates.push(...(await this.trackFile(file, text)));
    const opened = updates.reduce(
      (total, { before, after }) => total + Number(isPressing(after)) - Number(isPressing(before)),
      0,
    );
    this.unresolvedCount += opened;
    const isReshuffled = updates.some(({ before, after }) => isUnresolved(before) !== isUnresolved(after));
    if (updates.length) this.changed.fire(isReshuffled ? {} : { moved: updates.map(({ after }) => after) });
  }

  private async trackFile(file: string, text: string): Promise<Update[]> {
    const follow = follower(file, text, this.catalog.outlines);
    const inFile = this.inFile(file);
    const followed: FindingView[] = [];
    let rested = performance.now();
    for (const { stored } of inFile) {
      followed.push(viewOf(stored, follow(stored.anchor)));
      if (performance.now() - rested < MAX_BUSY_MS) continue;
      await nextTurn();
      rested = performance.now();
    }
    // A reload in the meantime has read the file for itself.
    if (inFile !== this.inFile(file)) return [];
    return inFile.flatMap((before, i) => {
      const after = followed[i]!;
      const isInPlace = after.line === before.line && after.endLine === before.endLine;
      if (isInPlace && after.location === before.location && after.status === before.status) return [];
      inFile[i] = this.all[this.positions.get(after.id)!] = after;
      return [{ before, after }];
    });
  }
}
