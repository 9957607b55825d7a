import { sum } from '../collections';
import type { Folder } from './folders';
import { tiersAmong } from './tiers';
import { isAside, isContainer, isRole, isShared, keyOf, wordsOf } from './vocabulary';

/** A project's folders, by what each is for. */
export interface Layout {
  /** Each is about one thing. */
  subjects: Folder[];
  /** Each holds one kind of file about many things, such as controllers. */
  layers: Folder[];
  shared: Folder[];
  /** Files that lie beside all those. */
  loose: string[];
  /** The names of the modules that the domains run through, such as admin and portal. */
  tiers: string[];
}

export function layoutOf(root: Folder): Layout {
  const layout: Layout = { subjects: [], layers: [], shared: [], loose: [], tiers: [] };
  const open = (parent: Folder): void => {
    layout.loose.push(...parent.files);
    for (const folder of parent.folders) {
      if (holdsDomains(folder, parent, root)) open(folder);
      else if (isShared(folder.name)) layout.shared.push(folder);
      else if (isRole(folder.name) || /^v\d+$/.test(folder.name)) layout.layers.push(folder);
      else if (isContainer(folder.name)) (folder.size > root.size / 2 ? layout.layers : layout.shared).push(folder);
      else if (wordsOf(folder.name).length && !(isAside(folder.name) && parent.isWorkspace))
        layout.subjects.push(folder);
    }
  };
  open(root);
  const tiers = tiersAmong(layout.subjects);
  layout.subjects = layout.subjects.filter((folder) => !tiers.includes(folder));
  layout.tiers = tiers.map(({ name }) => name);
  for (const tier of tiers) layout.layers.push(belowPassages(tier));
  return layout;
}

const isSubject = ({ name }: Folder): boolean => !isRole(name) && !isShared(name) && !isContainer(name);

/** Whether the domains lie below a folder, so that it is none itself. */
function holdsDomains(folder: Folder, parent: Folder, root: Folder): boolean {
  const { name, folders, size } = folder;
  if (!folders.length) return false;
  const below = sum(folders, (inner) => inner.size);
  const rivals = parent.folders.filter((other) => other !== folder && isSubject(other));
  if (hasDomainFolder(folder)) return true;
  if (folders.filter(({ isWorkspace }) => isWorkspace).length >= 2) return true;
  if (isContainer(name)) return !folder.isWorkspace || rivals.length < 2;
  // Java's reversed host name, or the one package of a Python project.
  if (parent.folders.length === 1 && size >= parent.size / 2) return true;
  if (keyOf(name) === 'service' && below > size / 2 && folders.filter(isSubject).length >= 2) return true;
  if (isRole(name)) return false;
  const isBulk = size >= root.size * (rivals.length < 3 ? 0.45 : 0.8);
  const inner = throughContainers(folder).folders;
  return isBulk && below > size / 2 && (inner.filter(isSubject).length >= 3 || !rivals.length);
}

/** Whether it is, or leads to, a `domain/` with a folder for each subject. */
function hasDomainFolder({ name, folders }: Folder): boolean {
  if (keyOf(name) === 'domain') return folders.filter(isSubject).length >= 3;
  return folders.some((inner) => isContainer(inner.name) && hasDomainFolder(inner));
}

function belowPassages(folder: Folder): Folder {
  const [only, ...others] = folder.folders;
  return only && !others.length && !folder.files.length ? belowPassages(only) : folder;
}

function throughContainers(folder: Folder): Folder {
  const [only, ...others] = folder.folders;
  return only && !others.length ? throughContainers(only) : folder;
}
