import { chunk } from '../collections';
import { gitRecords } from './git';
import { snapshotSource } from './source';

const FILES_PER_READ = 100;

/** The wanted text files that git takes for binary and so does not search: those saved as UTF-16. */
export async function readUnsearchable(
  root: string,
  snapshot: string,
  isWanted: (file: string) => unknown,
): Promise<Map<string, string>> {
  const source = snapshotSource(root, snapshot);
  const anyText = ['grep', '-z', '-l', '-I', '-F', '--no-color', '--no-recurse-submodules', '-e', '', snapshot];
  const [files, records] = await Promise.all([source.list(), gitRecords(root, anyText, { tolerate: [1] })]);
  const searchable = new Set(records.map((record) => record.slice(snapshot.length + 1)));
  const others = files.filter((file) => !searchable.has(file) && isWanted(file));
  const texts = new Map<string, string>();
  for (const some of chunk(others, FILES_PER_READ))
    for (const [file, text] of await source.read(some)) texts.set(file, text);
  return texts;
}
