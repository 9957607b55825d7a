import { existsSync } from 'node:fs';
import path from 'node:path';
import { TabInputWebview, window } from 'vscode';
import { hooksPath } from '../../core/hooks/hooks-folder';
import { findWorkflowFolders } from '../../core/store/workflow-folders';

/** Also `.claude`, because on Linux a folder that is created together with its parent goes unnoticed. */
export const SIGNS_OF_USE = '**/{.workflow,.claude,.claude/ecw}';

/** Whether there are results to show, a panel to restore, or hooks to keep up to date. */
export async function isInUse(roots: string[]): Promise<boolean> {
  const hasPanel = window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .some(({ input }) => input instanceof TabInputWebview && input.viewType.includes('plumbline.'));
  const places = [hooksPath(process.env, 'version'), ...roots.map((root) => path.join(root, '.claude/ecw'))];
  return hasPanel || places.some(existsSync) || (await Promise.all(roots.map(findWorkflowFolders))).flat().length > 0;
}
