import { stemmer } from 'stemmer';
import { cached } from '../../collections';

const FILLER = new Set(
  `a an the of to in on at by for from with and or but is are was were be been being it its this that these those as if
  then than so not no can could may might will would should must when which while where who what has have had do does
  did into out up there their they also only even any all each because instead without via due cause causes causing
  caused lead leads leading potential potentially use uses used using`.split(/\s+/),
);

const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]+/gu;
const MAX_CHARACTERS = 2000;
const NAME = /`[^`\n]+`|(?<!\w)'[^'\n]+'|"[^"\n]+"|\b\w*(?:[a-z][A-Z]|\w[_.]\w|\d)\w*/g;

/** In lower case, with identifiers taken apart. */
export function plainWordsIn(text: string): Set<string> {
  const spaced = text
    .slice(0, MAX_CHARACTERS)
    .replace(UNSPACED, ' ')
    .replace(/([a-z\d])([A-Z])/g, '$1 $2');
  return new Set(spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu));
}

/** The words of what a text quotes, counts or writes as an identifier. */
export function identifierWordsIn(text: string): Set<string> {
  return plainWordsIn(text.slice(0, MAX_CHARACTERS).match(NAME)?.join(' ') ?? '');
}

/** Makes word sets. It remembers stems, since the same words come again and again. */
export function wordReader(): (text: string) => Set<string> {
  const stems = new Map<string, string>();
  return (whole) => {
    const text = whole.slice(0, MAX_CHARACTERS);
    const words = [...plainWordsIn(text)].filter((word) => word.length > 1 && !FILLER.has(word));
    const pairs = (text.match(UNSPACED) ?? []).flatMap((run) =>
      Array.from({ length: run.length - 1 }, (_, i) => run.slice(i, i + 2)),
    );
    return new Set([...words.map((word) => cached(stems, word, () => stemmer(word))), ...pairs]);
  };
}

/** Cosine similarity, from 0 to 1. */
export function similarity(a: Set<string>, b: Set<string>): number {
  let shared = 0;
  for (const word of a) if (b.has(word)) shared++;
  return shared && shared / Math.sqrt(a.size * b.size);
}
