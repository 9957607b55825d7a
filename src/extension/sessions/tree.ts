import path from 'node:path';
import { ThemeColor, ThemeIcon, TreeItem, TreeItemCollapsibleState, window } from 'vscode';
import type { ReviewFile } from '../../core/findings/discovery';
import { countSeverities, describeCounts } from '../../core/findings/severity';
import { PLANS_FOLDER } from '../../core/plan/folder';
import { nameOf } from '../../core/plan/plan';
import type { RunRecord } from '../../core/runs/record';
import type { Session, Task } from '../../core/store/sessions';
import { describeTasks } from '../../core/store/tasks';
import { packageOf } from '../../core/store/workflow-folders';
import { oneLine, plain } from '../../core/text/plain';
import { Coalesced } from '../coalesced';
import { link, type SessionRef } from '../commands';
import { problemItem, repositoryItem } from '../findings/tree-items';
import { Owner } from '../owner';
import { isCurrent, planNode } from '../plan/nodes';
import { runNode } from '../runs/nodes';
import { NodeTree, paged, type TreeNode } from '../tree-node';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';

export const SESSIONS_VIEW = 'plumbline.sessions';
const REDRAW_DELAY_MS = 250;

const { Collapsed, Expanded, None } = TreeItemCollapsibleState;
const TASK_ICONS: Record<string, ThemeIcon> = {
  completed: new ThemeIcon('pass', new ThemeColor('plumbline.passed')),
  active: new ThemeIcon('play-circle'),
  in_progress: new ThemeIcon('play-circle'),
  failed: new ThemeIcon('error', new ThemeColor('plumbline.critical')),
  blocked: new ThemeIcon('circle-slash'),
};

export class SessionsTree extends Owner {
  constructor(repositories: Repositories) {
    super();
    const tree = this.own(new NodeTree(() => rootsOf(repositories.all)));
    const redraw = this.own(new Coalesced(REDRAW_DELAY_MS, () => tree.refresh()));
    this.own(window.createTreeView(SESSIONS_VIEW, { treeDataProvider: tree }));
    this.own(repositories.onDidChangeSessions(() => tree.refresh()));
    this.own(repositories.onDidChangeRuns(() => redraw.soon()));
    this.own(repositories.onDidChangeFindings(({ moved }) => moved ?? redraw.soon()));
  }
}

export function unfinishedRunOf({ runs }: Repository, { id }: Session): RunRecord | undefined {
  const latest = runs.all.find(({ session }) => session === id);
  return latest?.state === 'incomplete' ? latest : undefined;
}

function rootsOf(repositories: Repository[]): TreeNode[] {
  if (repositories.length === 1) return nodesOf(repositories[0]!);
  return repositories
    .map((repository) => ({ repository, nodes: nodesOf(repository) }))
    .flatMap(({ repository, nodes }) =>
      nodes.length
        ? { key: repository.root, root: repository.root, item: () => repositoryItem(repository), children: () => nodes }
        : [],
    );
}

function folderNode(label: string, icon: string, description: string, children: () => TreeNode[]): TreeNode {
  return {
    key: label,
    item: () => Object.assign(new TreeItem(label, Collapsed), { description, iconPath: new ThemeIcon(icon) }),
    children,
  };
}

export function isPlan({ folder }: Session): boolean {
  return folder.includes(`/${PLANS_FOLDER}/`);
}

/** The latest run, while it has no plan to show for itself. */
function planningRuns(repository: Repository): TreeNode[] {
  const run = repository.runs.currentOf('plan');
  return run && run.state !== 'passed' && !repository.plans.some((saved) => nameOf(saved) === run.session)
    ? [runNode(repository, run)]
    : [];
}

function pastPlans(repository: Repository): TreeNode[] {
  const { root, plans, planProblems, sessions } = repository;
  const past = plans.filter((saved) => !isCurrent(repository, saved));
  // A plan that does not open may still have some of its task files.
  const remains = sessions.filter(
    (session) => isPlan(session) && !plans.some(({ folder }) => folder === session.folder),
  );
  const children = (): TreeNode[] => [
    ...paged(`${root} plans`, past, (saved) => planNode(repository, saved)),
    ...planProblems.map((problem) => ({ key: problem.file, item: () => problemItem(repository, problem) })),
    ...remains.map((session) => sessionNode(repository, session, false)),
  ];
  return past.length + planProblems.length + remains.length
    ? [folderNode('Plans', 'tasklist', String(past.length + planProblems.length), children)]
    : [];
}

function nodesOf(repository: Repository): TreeNode[] {
  const active = repository.sessions.filter((session) => !session.archived && !isPlan(session));
  const archived = repository.sessions.filter((session) => session.archived);
  const list = (name: string, sessions: Session[]): TreeNode[] =>
    paged(`${repository.root} ${name}`, sessions, (session) => sessionNode(repository, session, session === active[0]));
  return [
    ...planningRuns(repository),
    ...repository.plans.filter((saved) => isCurrent(repository, saved)).map((saved) => planNode(repository, saved)),
    ...list('active', active),
    ...pastPlans(repository),
    ...(archived.length
      ? [folderNode('Archived', 'archive', String(archived.length), () => list('archived', archived))]
      : []),
    ...[...repository.sessionProblems, ...repository.runs.problems].map((problem, i) => ({
      key: `problem ${i}`,
      item: () => problemItem(repository, problem),
    })),
  ];
}

function sessionNode(repository: Repository, session: Session, isNewest: boolean): TreeNode & SessionRef {
  const { root } = repository;
  const { id, title, folder, status, archived, tasks, startedAt } = session;
  const children = (): TreeNode[] => [
    ...(tasks.length
      ? [
          folderNode('Tasks', 'tasklist', describeTasks(session), () =>
            paged(`${root} ${folder}`, tasks, (task) => taskNode(root, task)),
          ),
        ]
      : []),
    ...repository.runs.all.filter((run) => run.session === id).map((run) => runNode(repository, run)),
    ...repository.findings.catalog.reviewFiles
      .filter(({ file }) => file.startsWith(`${folder}/`))
      .map((file) => reviewFileNode(root, file)),
  ];
  const item = (): TreeItem =>
    Object.assign(new TreeItem(oneLine(title, 80), !children().length ? None : isNewest ? Expanded : Collapsed), {
      description: oneLine(
        [packageOf(folder), status === 'active' || archived ? '' : status, title === id ? '' : id]
          .filter(Boolean)
          .join(' · '),
      ),
      tooltip: plain(
        [title, folder, `Status: ${status}`, startedAt && `Started: ${startedAt}`].filter(Boolean).join('\n'),
      ),
      iconPath: new ThemeIcon('layers'),
      contextValue: `session ${archived ? 'archived resumable' : unfinishedRunOf(repository, session) ? 'active resumable' : 'active'}`,
    });
  return { key: folder, root, folder, item, children };
}

function taskNode(root: string, { id, title, status, file }: Task): TreeNode {
  const item = (): TreeItem =>
    Object.assign(new TreeItem(oneLine(title, 100)), {
      description: oneLine(`${id} · ${status}`),
      iconPath: Object.hasOwn(TASK_ICONS, status) ? TASK_ICONS[status] : new ThemeIcon('circle-large-outline'),
      command: link('Open', 'openFile', { root, file }),
    });
  return { key: file, item };
}

function reviewFileNode(root: string, { file, entries }: ReviewFile): TreeNode {
  const item = (): TreeItem =>
    Object.assign(new TreeItem(`${oneLine(path.posix.basename(file, '.json'))} results`), {
      description: describeCounts(countSeverities(entries.map(({ report }) => report))),
      tooltip: oneLine(file),
      iconPath: new ThemeIcon('json'),
      command: link('Open', 'openFile', { root, file }),
    });
  return { key: file, item };
}
