import {
  CommentMode,
  comments,
  CommentThreadCollapsibleState,
  CommentThreadState,
  Range,
  window,
  type Comment,
  type CommentThread,
  type Uri,
} from 'vscode';
import { isUnresolved, type FindingView } from '../../core/findings/view';
import { capitalize } from '../../core/text/format';
import { oneLine } from '../../core/text/plain';
import { DisposableOwner } from '../disposable-owner';
import type { FindingRef } from '../refs';
import type { Found, Repositories } from '../workspace/repositories';
import { contextOf, deepDiveOf, explanationOf, findingFacts, isMarked } from './appearance';

const { Collapsed, Expanded } = CommentThreadCollapsibleState;

interface Shown extends FindingRef {
  thread: CommentThread;
  finding?: FindingView;
}

const keyOf = ({ root, id }: FindingRef): string => `${root} ${id}`;

/** A comment thread with the explanation, for each finding in a visible editor. */
export class FindingThreads extends DisposableOwner {
  private readonly controller = this.own(comments.createCommentController('plumbline', 'Plumbline'));
  private readonly shown = new Map<string, Shown>();
  /** The finding that the user last went to. It has a thread even when it is closed. */
  private revealed?: FindingRef;

  constructor(
    private readonly repositories: Repositories,
    private readonly avatar: Uri,
  ) {
    super();
    this.own(repositories.onDidChangeFindings(() => this.update()));
    this.own(window.onDidChangeVisibleTextEditors(() => this.update()));
  }

  get current(): FindingRef | undefined {
    return this.revealed;
  }

  refOf(thread: CommentThread): FindingRef | undefined {
    return [...this.shown.values()].find((shown) => shown.thread === thread);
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

  private update(): void {
    const wanted = new Map<string, Found>();
    for (const found of window.visibleTextEditors.flatMap(({ document }) =>
      this.repositories.findingsIn(document.uri),
    )) {
      const key = keyOf({ root: found.repository.root, id: found.finding.id });
      if (found.finding.line !== null && (isMarked(found.finding) || (this.revealed && key === keyOf(this.revealed))))
        wanted.set(key, found);
    }
    for (const [key, { thread, finding }] of this.shown) {
      if (wanted.get(key)?.finding.file === finding?.file) continue;
      thread.dispose();
      this.shown.delete(key);
    }
    for (const [key, found] of wanted) this.show(key, found);
  }

  private show(key: string, { repository, finding }: Found): void {
    // The thread hangs below its last line, which keeps the flagged code in view above it.
    const range = new Range(finding.line! - 1, 0, finding.endLine! - 1, 0);
    const shown = this.shown.get(key) ?? {
      root: repository.root,
      id: finding.id,
      thread: this.controller.createCommentThread(repository.uriOf(finding.file!), range, []),
    };
    const { thread, finding: before } = shown;
    this.shown.set(key, Object.assign(shown, { finding }));
    if (!thread.range?.isEqual(range)) thread.range = range;
    if (before?.stored === finding.stored && before.location === finding.location) return;
    thread.canReply = false;
    thread.label = oneLine(finding.title);
    thread.contextValue = contextOf(finding);
    thread.state = isUnresolved(finding) ? CommentThreadState.Unresolved : CommentThreadState.Resolved;
    thread.comments = this.commentsOf(finding);
  }

  private commentsOf(finding: FindingView): Comment[] {
    const mode = CommentMode.Preview;
    const deepDive = deepDiveOf(finding);
    return [
      {
        mode,
        author: { name: capitalize(finding.severity), iconPath: this.avatar },
        label: oneLine(findingFacts(finding)),
        body: explanationOf(finding, 'comment'),
      },
      ...(deepDive ? [{ mode, author: { name: 'Deep dive', iconPath: this.avatar }, body: deepDive }] : []),
    ];
  }
}
