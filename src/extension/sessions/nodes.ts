import path from 'node:path';
import { ThemeColor, ThemeIcon, TreeItem, TreeItemCollapsibleState } from 'vscode';
import type { ReviewFile } from '../../core/findings/exchange/ccw-review-files';
import { countSeverities, describeCounts } from '../../core/findings/severity';
import { PLANS_FOLDER } from '../../core/plan/folder';
import type { RunRecord } from '../../core/runs/record';
import type { SessionTask } from '../../core/store/session-task';
import type { Session } from '../../core/store/sessions';
import { describeTasks } from '../../core/store/task-summary';
import { packageOf } from '../../core/store/workflow-folders';
import { oneLine, plain } from '../../core/text/plain';
import { commandLink } from '../commands';
import type { SessionRef } from '../refs';
import { runNode } from '../runs/nodes';
import { paged, type TreeNode } from '../tree-node';
import type { Repository } from '../workspace/repository';
import { folderNode } from './plain-nodes';

const { Collapsed, Expanded, None } = TreeItemCollapsibleState;
const TASK_ICONS: Record<string, ThemeIcon> = {
  completed: new ThemeIcon('pass', new ThemeColor('plumbline.passed')),
  active: new ThemeIcon('play-circle'),
  in_progress: new ThemeIcon('play-circle'),
  failed: new ThemeIcon('error', new ThemeColor('plumbline.critical')),
  blocked: new ThemeIcon('circle-slash'),
};

export function unfinishedRunOf({ runs }: Repository, { id }: Session): RunRecord | undefined {
  const latest = runs.all.find(({ session }) => session === id);
  return latest?.state === 'incomplete' ? latest : undefined;
}

export function isPlan({ folder }: Session): boolean {
  return folder.includes(`/${PLANS_FOLDER}/`);
}

export function sessionNode(repository: Repository, session: Session, isNewest: boolean): TreeNode & SessionRef {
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
        [packageOf(folder), status === 'active' || archived ? '' : status].filter(Boolean).join(' · '),
      ),
      tooltip: plain(
        [title, `Folder: ${folder}`, `Status: ${status}`, startedAt && `Started: ${startedAt}`]
          .filter(Boolean)
          .join('\n'),
      ),
      iconPath: new ThemeIcon(archived ? 'archive' : 'layers'),
      contextValue: `session ${archived ? 'archived resumable' : unfinishedRunOf(repository, session) ? 'active resumable' : 'active'}`,
    });
  return { key: folder, root, folder, item, children };
}

function taskNode(root: string, { id, title, status, file }: SessionTask): TreeNode {
  const item = (): TreeItem =>
    Object.assign(new TreeItem(oneLine(title, 100)), {
      description: oneLine(`${id} · ${status}`),
      iconPath: Object.hasOwn(TASK_ICONS, status) ? TASK_ICONS[status] : new ThemeIcon('circle-large-outline'),
      command: commandLink('Open', 'openFile', { root, file }),
    });
  return { key: file, item };
}

function reviewFileNode(root: string, { file, entries }: ReviewFile): TreeNode {
  const item = (): TreeItem =>
    Object.assign(new TreeItem(`${oneLine(path.posix.basename(file, '.json'))} results`), {
      description: describeCounts(countSeverities(entries.map(({ report }) => report))),
      tooltip: oneLine(file),
      iconPath: new ThemeIcon('json'),
      command: commandLink('Open', 'openFile', { root, file }),
    });
  return { key: file, item };
}
