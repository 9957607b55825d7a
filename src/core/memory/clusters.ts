import { cached, groupBy, sum, unique } from '../collections';
import { capitalize } from '../text/format';
import { oneLine } from '../text/plain';
import { isWork, type MemoryEntry } from './entries';
import { termsIn } from './terms';

/** The likeness in files and the likeness in wording, each from 0 to 1, must add up to this. */
const THRESHOLD = 0.35;
const WORDS_IN_NAME = 3;

export interface Cluster {
  name: string;
  /** Two or more, the latest first. */
  members: MemoryEntry[];
}

type Vector = Map<string, number>;

/**
 * Sessions and plans that are about the same thing, the latest first. Each is compared with the newest member of a
 * cluster only, so that no chain of slight likenesses joins everything.
 */
export function clustersOf(entries: MemoryEntry[]): Cluster[] {
  const work = entries.filter(isWork);
  const files = vectorsOf(work.map((entry) => new Map(entry.files.map((file) => [`/${file}`, 1]))));
  const words = vectorsOf(work.map(wordsOf));
  const leaders = new Map<string, { members: MemoryEntry[]; weight: number }[]>();
  const groups: MemoryEntry[][] = [];
  work.forEach((entry, i) => {
    const features = [...files[i]!, ...words[i]!];
    const likeness = new Map<MemoryEntry[], number>();
    for (const [feature, own] of features)
      for (const { members, weight } of leaders.get(feature) ?? [])
        likeness.set(members, (likeness.get(members) ?? 0) + own * weight);
    const [best] = [...likeness].filter(([, score]) => score >= THRESHOLD).sort((a, b) => b[1] - a[1]);
    if (best) return void best[0].push(entry);
    const members = [entry];
    groups.push(members);
    for (const [feature, weight] of features) cached(leaders, feature, () => []).push({ members, weight });
  });
  return groups.filter(({ length }) => length > 1).map((members) => ({ name: nameOf(members), members }));
}

function wordsOf({ title, text }: MemoryEntry): Vector {
  return new Map([
    ...termsIn(text).map((term) => [term, 0.4] as const),
    ...termsIn(title).map((term) => [term, 1] as const),
  ]);
}

/** Of length 1, and with less weight on what many have. */
function vectorsOf(plain: Vector[]): Vector[] {
  const holders = groupBy(
    plain.flatMap((vector) => [...vector.keys()]),
    String,
  );
  return plain.map((vector) => {
    const weighed = [...vector].map(([key, weight]) => ({
      key,
      weight: weight * Math.log(1 + plain.length / holders.get(key)!.length),
    }));
    const length = Math.sqrt(sum(weighed, ({ weight }) => weight ** 2));
    return new Map(weighed.map(({ key, weight }) => [key, weight / length]));
  });
}

/** The words that most of their titles have, or else the file that most of them touch. */
function nameOf(members: MemoryEntry[]): string {
  const isShared = (holders: unknown[]): boolean => holders.length > members.length / 2;
  const { title, files } = members[0]!;
  const titles = members.map((member) => new Set(termsIn(member.title)));
  const words = [...new Intl.Segmenter('en', { granularity: 'word' }).segment(title)]
    .map(({ segment }) => segment)
    .filter((word) => {
      const terms = termsIn(word);
      return terms.length && isShared(titles.filter((held) => terms.every((term) => held.has(term))));
    });
  const file = files.find((each) => isShared(members.filter((member) => member.files.includes(each))));
  return oneLine(capitalize(unique(words).slice(0, WORDS_IN_NAME).join(' ')) || (file ?? title), 60);
}
