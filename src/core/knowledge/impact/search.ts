import { unique } from '../../collections';
import { gitRecords } from '../../git/git';
import { readUnsearchable } from '../../git/utf16-files';
import { isSource } from '../imports/sources';

/** The source files that may hold any of these words. */
export async function filesWith(root: string, tree: string, words: string[]): Promise<string[]> {
  const wanted = unique(words.filter(Boolean));
  if (!wanted.length) return [];
  const grep = ['grep', '-z', '-l', '-I', '-F', '-w', '--no-color', '-f', '-', tree];
  const [found, unsearched] = await Promise.all([
    gitRecords(root, grep, { input: wanted.join('\n'), tolerate: [1] }),
    readUnsearchable(root, tree, isSource),
  ]);
  return [
    ...found.map((record) => record.slice(tree.length + 1)).filter(isSource),
    ...[...unsearched].filter(([, text]) => wanted.some((word) => text.includes(word))).map(([file]) => file),
  ];
}
