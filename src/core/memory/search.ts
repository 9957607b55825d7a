import MiniSearch from 'minisearch';
import type { MemoryEntry } from './entries';
import { termsIn } from './terms';

const MIN_FUZZY_LENGTH = 5;

/** A full-text search, which forgives a word that is unfinished or has one wrong letter. The best match comes first. */
export function searcherOf(entries: MemoryEntry[]): (query: string) => MemoryEntry[] {
  const index = new MiniSearch({
    fields: ['name', 'title', 'text', 'files'],
    tokenize: termsIn,
    searchOptions: {
      boost: { title: 3, name: 2 },
      prefix: true,
      fuzzy: ({ length }) => (length >= MIN_FUZZY_LENGTH ? 1 : false),
    },
  });
  index.addAll(
    entries.map(({ id, title, text, files }, at) => ({ id: at, name: id, title, text, files: files.join(' ') })),
  );
  return (query) => {
    const withAll = index.search(query, { combineWith: 'AND' });
    const found = (withAll.length ? withAll : index.search(query)).map(({ id }) => entries[id as number]!);
    // Words too common to be indexed, and the middle of a word, are still found in a title.
    const literal = query.trim().toLowerCase();
    const spelled = entries.filter(({ id, title }) => literal && `${id}\n${title}`.toLowerCase().includes(literal));
    return [...new Set([...found, ...spelled])];
  };
}
