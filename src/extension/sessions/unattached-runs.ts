import { TreeItemCollapsibleState } from 'vscode';
import { groupBy } from '../../core/collections';
import { nameOf } from '../../core/plan/plan';
import type { RunRecord } from '../../core/runs/record';
import { runNode } from '../runs/nodes';
import { paged, type TreeNode } from '../tree-node';
import type { Repository } from '../workspace/repository';
import { folderNode } from './plain-nodes';

/** A plan's own row stands for these. */
const PLAN_WORKFLOWS = ['plan', 'execute'];
const MAX_INCOMPLETE_ON_TOP = 5;

/** The runs that no session or plan shows, the latest first: those that want attention, and a folder of the rest. */
export function looseRuns(repository: Repository): { unfinished: TreeNode[]; past: TreeNode[] } {
  const all = repository.runs.all;
  const sessions = new Set(repository.sessions.map(({ id }) => id));
  const plans = new Set(repository.plans.map(nameOf));
  const isShownElsewhere = ({ session = '', workflow }: RunRecord): boolean =>
    plans.has(session) ? PLAN_WORKFLOWS.includes(workflow) : sessions.has(session);
  const unattached = new Set(all.flatMap((run) => (isShownElsewhere(run) ? [] : run.id)));
  const loose = all.filter(({ id, parent = '' }) => unattached.has(id) && !unattached.has(parent));
  const isLatestOfItsJob = (run: RunRecord): boolean =>
    run === all.find(({ workflow, title }) => workflow === run.workflow && title === run.title);
  const unfinished = [
    ...loose.filter(({ state }) => state === 'running'),
    ...loose.filter((run) => run.state === 'incomplete' && isLatestOfItsJob(run)).slice(0, MAX_INCOMPLETE_ON_TOP),
  ];
  const past = loose.filter((run) => !unfinished.includes(run));
  const stages = groupBy(all.toReversed(), ({ parent }) => parent);
  const nodeOf = (run: RunRecord): TreeNode => withStages(repository, run, stages.get(run.id) ?? []);
  const children = (): TreeNode[] => paged(`${repository.root} runs`, past, nodeOf);
  return {
    unfinished: unfinished.map(nodeOf),
    past: past.length ? [folderNode('Runs', 'history', String(past.length), children)] : [],
  };
}

function withStages(repository: Repository, run: RunRecord, stages: RunRecord[]): TreeNode {
  const node = runNode(repository, run);
  if (!stages.length) return node;
  return {
    ...node,
    item: () => Object.assign(node.item(), { collapsibleState: TreeItemCollapsibleState.Collapsed }),
    children: () => [...stages.map((stage) => runNode(repository, stage)), ...(node.children?.() ?? [])],
  };
}
