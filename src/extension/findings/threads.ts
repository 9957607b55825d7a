import { setTimeout as sleep } from 'node:timers/promises';
import {
  comments,
  CommentThreadCollapsibleState,
  CommentThreadState,
  Range,
  window,
  workspace,
  type Comment,
  type CommentThread,
  type TextDocumentChangeEvent,
  type Uri,
} from 'vscode';
import { isUnresolved, type FindingView } from '../../core/findings/view';
import { oneLine } from '../../core/text/plain';
import { DisposableOwner } from '../disposable-owner';
import { snapshotUri } from '../edits/diffs';
import type { FindingRef } from '../refs';
import type { Found, Repositories } from '../workspace/repositories';
import { contextOf, isMarked } from './appearance';
import { shownInRevision } from './revision-diff';
import { commentsOf, type OpenQuestion } from './thread-comments';

const { Collapsed, Expanded } = CommentThreadCollapsibleState;

/** VS Code gathers the changes to a thread for 100 ms before it draws them. */
const REDRAW_MS = 120;

interface Shown extends FindingRef {
  thread: CommentThread;
  finding?: FindingView;
  state?: string;
  /** VS Code has moved it, and tells nobody where to. */
  isDisplaced?: boolean;
}

const keyOf = ({ root, id }: FindingRef): string => `${root} ${id}`;

/** VS Code folds a thread that becomes resolved, which would hide what has just happened to its finding. */
function canKeepThread(before: FindingView, now: FindingView): boolean {
  const isSameFile = now.file === before.file && now.revision?.to === before.revision?.to;
  return isSameFile && isUnresolved(now) === isUnresolved(before);
}

/** A comment thread with the explanation, for each finding in a visible editor. */
export class FindingThreads extends DisposableOwner {
  private readonly controller = this.own(comments.createCommentController('plumbline', 'Plumbline'));
  private readonly shown = new Map<string, Shown>();
  /** The finding that the user last went to. It has a thread even when it is closed. */
  private revealed?: FindingRef;
  private readonly detailed = new Set<string>();
  private readonly questions = new Map<string, OpenQuestion>();

  constructor(
    private readonly repositories: Repositories,
    private readonly avatar: Uri,
  ) {
    super();
    this.controller.options = {
      prompt: 'Ask, or object…',
      placeHolder: 'An agent reads the code and answers here. It changes nothing.',
    };
    this.own(repositories.onDidChangeFindings(() => this.update()));
    this.own(window.onDidChangeVisibleTextEditors(() => this.update()));
    this.own(workspace.onDidChangeTextDocument((event) => this.followEdit(event)));
  }

  get current(): FindingRef | undefined {
    return this.revealed;
  }

  refOf(thread: CommentThread): FindingRef | undefined {
    return [...this.shown.values()].find((shown) => shown.thread === thread);
  }

  toggleDetails(ref: FindingRef): void {
    if (!this.detailed.delete(keyOf(ref))) this.detailed.add(keyOf(ref));
    this.update();
  }

  async whileAnswering<T>(ref: FindingRef, text: string, work: () => Promise<T>): Promise<T> {
    const question = { text, position: this.repositories.find(ref)?.finding.stored.thread?.length ?? 0 };
    this.questions.set(keyOf(ref), question);
    this.update();
    return work().finally(() => {
      if (this.questions.get(keyOf(ref)) === question) this.questions.delete(keyOf(ref));
      this.update();
    });
  }

  /** Before scrolling to a finding. A thread above it that folded afterwards would pull its line out of view. */
  async foldAbove({ file, line }: FindingView): Promise<void> {
    const { thread, finding } = (this.revealed && this.shown.get(keyOf(this.revealed))) ?? {};
    if (thread?.collapsibleState !== Expanded || finding?.file !== file || finding.line! >= line!) return;
    thread.collapsibleState = Collapsed;
    await sleep(REDRAW_MS);
  }

  /** Unfolds one thread, and folds the one that was unfolded this way before. */
  reveal(ref: FindingRef | undefined): void {
    const before = this.revealed && this.shown.get(keyOf(this.revealed));
    this.revealed = ref;
    this.update();
    const after = ref && this.shown.get(keyOf(ref));
    if (before && before !== after && this.shown.has(keyOf(before))) before.thread.collapsibleState = Collapsed;
    if (after) after.thread.collapsibleState = Expanded;
  }

  /**
   * A thread keeps its place through typing, but not when its line is replaced along with others. And when a file is
   * read again from disk, its findings may have moved already, so that VS Code would move their threads twice.
   */
  private followEdit({ document, contentChanges }: TextDocumentChangeEvent): void {
    const changes = contentChanges.filter(({ range, text }) => !range.isSingleLine || text.includes('\n'));
    if (!changes.length) return;
    const isReplaced = ({ range }: CommentThread): boolean =>
      changes.some((change) => !change.range.isSingleLine && range && change.range.contains(range.end));
    const displaced = [...this.shown.values()].filter(
      ({ thread }) => thread.uri.toString() === document.uri.toString() && (!document.isDirty || isReplaced(thread)),
    );
    for (const shown of displaced) shown.isDisplaced = true;
    if (displaced.length) this.update();
  }

  private update(): void {
    const wanted = new Map<string, Found>();
    for (const found of window.visibleTextEditors.flatMap(({ document }) =>
      this.repositories.findingsIn(document.uri),
    )) {
      const key = keyOf({ root: found.repository.root, id: found.finding.id });
      if (found.finding.line !== null && (isMarked(found.finding) || (this.revealed && key === keyOf(this.revealed))))
        wanted.set(key, found);
    }
    for (const repository of this.repositories.all)
      for (const finding of shownInRevision(repository, this.revealed))
        wanted.set(keyOf({ root: repository.root, id: finding.id }), { repository, finding });
    const unfolded = new Set<string>();
    for (const [key, { thread, finding, isDisplaced }] of this.shown) {
      const now = wanted.get(key)?.finding;
      if (now && !isDisplaced && canKeepThread(finding!, now)) continue;
      if (thread.collapsibleState === Expanded) unfolded.add(key);
      thread.dispose();
      this.shown.delete(key);
    }
    for (const [key, found] of wanted) {
      this.show(key, found);
      if (unfolded.has(key)) this.shown.get(key)!.thread.collapsibleState = Expanded;
    }
  }

  private show(key: string, { repository, finding }: Found): void {
    // The thread hangs below its last line, which keeps the flagged code in view above it.
    const range = new Range(finding.line! - 1, 0, finding.endLine! - 1, 0);
    const [isDetailed, question] = [this.detailed.has(key), this.questions.get(key)];
    const written = (): Comment[] => commentsOf({ root: repository.root, finding, isDetailed, question }, this.avatar);
    const shown: Shown = this.shown.get(key) ?? {
      root: repository.root,
      id: finding.id,
      thread: this.controller.createCommentThread(
        finding.revision
          ? snapshotUri(repository.root, finding.revision.to, finding.file!)
          : repository.uriOf(finding.file!),
        range,
        // VS Code takes an empty thread for one that the user is starting, and opens its reply box.
        written(),
      ),
    };
    const { thread, finding: before } = shown;
    this.shown.set(key, Object.assign(shown, { finding }));
    if (!thread.range?.isEqual(range)) thread.range = range;
    const state = JSON.stringify([isDetailed, question, finding.status]);
    if (before?.stored === finding.stored && shown.state === state) return;
    Object.assign(shown, { state });
    thread.canReply = workspace.isTrusted && !finding.revision;
    thread.label = oneLine(finding.title);
    thread.contextValue = contextOf(finding);
    thread.state = isUnresolved(finding) ? CommentThreadState.Unresolved : CommentThreadState.Resolved;
    if (before) thread.comments = written();
  }
}
