import { groupBy, unique } from '../collections';
import { listOf } from '../knowledge/columns';
import { stemOf } from '../knowledge/imports/sources';
import { oneLine } from '../text/plain';
import { isEmptyWord, plural, singular, wordsOf } from './vocabulary';

const MAX_EXTRA_WORDS = 4;
const MAX_AGENT_KEYWORDS = 12;
const MIN_USES = 4;
const SMALL_DOMAIN_FILES = 4;

/** By domain: its name, and the words that its file names use and no other domain's do. No keyword is given twice. */
export function keywordsOf(filesByDomain: Map<string, string[]>): Map<string, string[]> {
  const uses = [...filesByDomain].flatMap(([id, files]) =>
    files.flatMap((file) =>
      unique(wordsOf(stemOf(file).split('.')[0]!)).map((written) => ({ id, written, word: singular(written) })),
    ),
  );
  const names = new Set([...filesByDomain.keys()].flatMap((id) => wordsOf(id).map(singular)));
  const exclusive = [...groupBy(uses, ({ word }) => word).values()]
    .filter((same) => same.every(({ id }) => id === same[0]!.id))
    .map((same) => ({ ...same[0]!, times: same.length }))
    .filter(({ word }) => word.length > 3 && !isEmptyWord(word) && !names.has(word))
    .sort((a, b) => b.times - a.times);
  const taken = new Set<string>();
  return new Map(
    [...filesByDomain].map(([id, files]) => {
      const extra = exclusive.filter(
        (use) => use.id === id && (use.times >= MIN_USES || files.length <= SMALL_DOMAIN_FILES),
      );
      const others = extra.slice(0, MAX_EXTRA_WORDS).flatMap(({ word, written }) => [word, written]);
      const keywords = unique([...formsOf(id.replaceAll('-', ' ')), ...others]).filter(
        (keyword) => !taken.has(keyword),
      );
      for (const keyword of keywords) taken.add(keyword);
      return [id, keywords];
    }),
  );
}

/** An agent's keywords, as the routing table can hold them. */
export function cleanKeywords(written: string[]): string[] {
  return listOf(written.map((word) => oneLine(word).toLowerCase()).join('/'), /[/／,，、;；|]/)
    .filter(({ length }) => length <= 40)
    .slice(0, MAX_AGENT_KEYWORDS);
}

/** Keywords match whole words, so a noun needs both its forms. */
function formsOf(word: string): string[] {
  if (singular(word) !== word) return [singular(word), word];
  const isCountable = /[a-z]{4}$/.test(word) && !/(ing|ed|ly|ify|[ai]ble|ive|s|ute|ze)$/.test(word);
  return isCountable ? [word, plural(word)] : [word];
}
