import path from 'node:path';
import { groupBy } from '../collections';
import { folderOf } from '../knowledge/imports/sources';

const MAX_CHARACTERS = 80_000;
const NAME_LIMITS = [Infinity, 100, 50, 25, 12, 6];
const NAMES_WHEN_FOLDED = 6;

/** Each folder of source with its files' names. A large project gives fewer names, and then only its upper folders. */
export function outlineOf(sources: string[], room = MAX_CHARACTERS): string {
  const deepest = sources.reduce((most, file) => Math.max(most, file.split('/').length - 1), 1);
  for (const names of NAME_LIMITS) {
    const text = listFolders(sources, deepest, names);
    if (text.length <= room) return text;
  }
  for (let depth = deepest - 1; depth > 1; depth--) {
    const text = listFolders(sources, depth, NAMES_WHEN_FOLDED);
    if (text.length <= room) return text;
  }
  const top = listFolders(sources, 1, NAMES_WHEN_FOLDED);
  return top.length <= room ? top : `${top.slice(0, room)}\n[Cut here. List the repository for the rest.]`;
}

function listFolders(sources: string[], depth: number, maxNames: number): string {
  const byFolder = groupBy(sources, (file) => folderOf(file).split('/').slice(0, depth).join('/'));
  const lines = [...byFolder].map(([folder, files]) => {
    // Taken at even steps, so that the end of the alphabet is seen too.
    const step = Math.max(1, Math.ceil(files.length / maxNames));
    const names = files.filter((_, i) => i % step === 0).map((file) => path.posix.relative(`/${folder}`, `/${file}`));
    return `${folder || '.'}/ (${files.length}): ${names.join(' ')}${step > 1 ? ' …' : ''}`;
  });
  return lines.sort().join('\n');
}
