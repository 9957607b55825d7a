import path from 'node:path';
import { ThemeColor, ThemeIcon, TreeItem, TreeItemCollapsibleState } from 'vscode';
import type { Problem } from '../../core/errors';
import { isProved, tagsOf, type FindingView } from '../../core/findings/view';
import { capitalize, formatPlace } from '../../core/text/format';
import { oneLine } from '../../core/text/plain';
import { commandLink } from '../commands';
import type { Repository } from '../workspace/repository';
import { contextOf, iconOf } from './appearance';
import type { FindingGroup } from './grouping';

const { Collapsed, Expanded } = TreeItemCollapsibleState;

export function findingItem({ root }: Repository, finding: FindingView, within: FindingGroup['by']): TreeItem {
  const { id, title, file, line, severity, status } = finding;
  const place = within !== 'file' && file && formatPlace(path.posix.basename(file), line);
  // Behind the title, the line would be cut off in a side bar of the usual width.
  const item = new TreeItem(oneLine(within === 'file' && line ? `${line}: ${title}` : title));
  item.description = oneLine(
    [place, ...tagsOf(finding).filter((tag) => within !== 'status' || tag !== status)].filter(Boolean).join(' · '),
  );
  item.iconPath = iconOf(finding);
  item.contextValue = contextOf(finding);
  item.command = commandLink('Open', 'openFinding', { root, id }, { preserveFocus: true });
  const badge = isProved(finding) ? ', proved' : '';
  item.accessibilityInformation = {
    label: oneLine(`${title}, ${severity}, ${status}, ${formatPlace(file, line)}${badge}`),
  };
  return item;
}

export function groupItem(repository: Repository, { by, name, findings }: FindingGroup, isOpen: boolean): TreeItem {
  const state = isOpen ? Expanded : Collapsed;
  const size = findings.length.toLocaleString('en-US');
  if (by !== 'file' || !name)
    return Object.assign(new TreeItem(oneLine(capitalize(name)) || 'No file', state), { description: size });
  // Under its own scheme it has the file's icon without the marks of git and Problems, which give a second count.
  const item = new TreeItem(repository.uriOf(name).with({ scheme: 'plumbline-findings' }), state);
  item.tooltip = oneLine(name);
  item.description = name.includes('/') ? `${path.posix.dirname(name)} · ${size}` : size;
  item.iconPath = ThemeIcon.File;
  return item;
}

export function problemItem({ root }: Repository, { file, line, message }: Problem): TreeItem {
  const item = new TreeItem(`Cannot read ${oneLine(path.posix.basename(file))}`);
  item.description = oneLine(message);
  item.tooltip = oneLine(`${file}: ${message}`);
  item.iconPath = new ThemeIcon('warning', new ThemeColor('problemsWarningIcon.foreground'));
  item.command = commandLink('Open', 'openFile', { root, file, line });
  return item;
}

export function repositoryItem({ name, root }: Repository): TreeItem {
  return Object.assign(new TreeItem(name, Expanded), {
    iconPath: new ThemeIcon('repo'),
    tooltip: root,
    contextValue: 'repository',
  });
}
