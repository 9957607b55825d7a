import { TreeItemCollapsibleState } from 'vscode';
import type { Cluster } from '../../core/memory/clusters';
import { isWork, type MemoryEntry } from '../../core/memory/entries';
import type { Session } from '../../core/store/sessions';
import type { FindingRef } from '../commands';
import { findingItem, problemItem } from '../findings/tree-items';
import { isCurrent, planNode } from '../plan/nodes';
import { paged, type TreeNode } from '../tree-node';
import type { Repository } from '../workspace/repository';
import { isPlan, sessionNode } from './nodes';
import { folderNode } from './plain-nodes';
import { looseRuns } from './unattached-runs';

const { Collapsed, Expanded } = TreeItemCollapsibleState;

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

/** What is in hand first, and history in folders. */
export function byStatus(repository: Repository): TreeNode[] {
  const active = repository.sessions.filter((session) => !session.archived && !isPlan(session));
  const archived = repository.sessions.filter((session) => session.archived);
  const list = (name: string, sessions: Session[]): TreeNode[] =>
    paged(`${repository.root} ${name}`, sessions, (session) => sessionNode(repository, session, session === active[0]));
  return amidRuns(repository, [
    ...repository.plans.filter((saved) => isCurrent(repository, saved)).map((saved) => planNode(repository, saved)),
    ...list('active', active),
    ...pastPlans(repository),
    ...(archived.length
      ? [folderNode('Archived', 'archive', String(archived.length), () => list('archived', archived))]
      : []),
  ]);
}

export function byCluster(repository: Repository, entries: MemoryEntry[], clusters: Cluster[]): TreeNode[] {
  const clustered = new Set(clusters.flatMap(({ members }) => members));
  const alone = entries.filter((entry) => isWork(entry) && !clustered.has(entry));
  const folder = ({ name, members }: Cluster, icon: string, isOpen: boolean): TreeNode => {
    const key = `cluster ${members.at(-1)!.id}`;
    const children = (): TreeNode[] => entryNodes(repository, key, members);
    return { ...folderNode(name, icon, String(members.length), children, isOpen ? Expanded : Collapsed), key };
  };
  return amidRuns(repository, [
    ...paged(`${repository.root} clusters`, clusters, (each) => folder(each, 'type-hierarchy', each === clusters[0])),
    ...(alone.length ? [folder({ name: 'In no cluster', members: alone }, 'list-flat', !clusters.length)] : []),
  ]);
}

export function entryNodes(repository: Repository, list: string, entries: MemoryEntry[]): TreeNode[] {
  const { root } = repository;
  return paged(`${root} ${list}`, entries, ({ subject }): TreeNode | (TreeNode & FindingRef) => {
    if (subject.kind === 'session') return sessionNode(repository, subject.session, false);
    if (subject.kind === 'plan') return planNode(repository, subject.plan);
    const { id } = subject.finding;
    return { key: id, id, root, item: () => findingItem(repository, subject.finding, 'severity') };
  });
}

function amidRuns(repository: Repository, nodes: TreeNode[]): TreeNode[] {
  const { unfinished, past } = looseRuns(repository);
  return [
    ...unfinished,
    ...nodes,
    ...past,
    ...[...repository.sessionProblems, ...repository.runs.problems].map((problem, i) => ({
      key: `problem ${i}`,
      item: () => problemItem(repository, problem),
    })),
  ];
}
