import { groupBy } from '../collections';
import { InputError } from '../errors';
import { count } from '../text/format';
import { blocksOf } from './formats/blocks';
import { readFreeText } from './formats/free-text';
import type { Passage } from './formats/passage';
import { readPassages } from './formats/read-passages';
import type { LeftOut } from './verify-input';

const MAX_REQUIREMENTS = 200;
const MAX_CHARACTERS = 100_000;

export interface Stated {
  /** The author's own, such as `FR-2`. */
  id?: string;
  text: string;
  line?: number;
  origin?: 'guessed';
}

/** The single requirements of a text, and all else that it says. */
export function readRequirements(name: string, text: string): { requirements: Stated[]; leftOut: LeftOut[] } {
  refuseLongText(name, text);
  const passages = readPassages(name, text).filter(hasWords);
  return {
    requirements: requirementsAmong(name, passages),
    leftOut: passages.flatMap(({ text: words, blocks, whyLeftOut }) =>
      whyLeftOut ? { text: words, line: blocks[0]?.line, reason: whyLeftOut } : [],
    ),
  };
}

/** What a Markdown plan has under headings such as "Acceptance criteria". The rest of it is for round 3. */
export function readPlanCriteria(name: string, text: string): Stated[] {
  return requirementsAmong(name, readFreeText(blocksOf(name, text), { headedOnly: true }).filter(hasWords));
}

function hasWords({ text }: Passage): boolean {
  return /\p{L}/u.test(text);
}

function requirementsAmong(name: string, passages: Passage[]): Stated[] {
  const taken = passages.filter(({ whyLeftOut }) => !whyLeftOut);
  // The same words under two ids are two requirements: each belongs to its own story.
  const distinct = [...groupBy(taken, ({ id, text }) => `${id} ${text}`).values()].map(([first]) => first!);
  if (distinct.length > MAX_REQUIREMENTS)
    throw new InputError(
      `${name} has ${distinct.length} requirements, over the limit of ${MAX_REQUIREMENTS}. Verify it in parts.`,
    );
  return distinct.map(({ id, text, blocks, isGuessed }) => ({
    id,
    text,
    line: blocks[0]?.line,
    origin: isGuessed ? 'guessed' : undefined,
  }));
}

export function refuseLongText(name: string, text: string): void {
  if (text.length > MAX_CHARACTERS)
    throw new InputError(
      `${name} has ${count(text.length, 'character')}, over the limit of ${MAX_CHARACTERS.toLocaleString('en-US')}.`,
    );
}

/** Gives each an id that survives edits to the list: the author's own, else the one that its words had before. */
export function withIds<T extends Pick<Stated, 'id' | 'text'>>(
  stated: T[],
  earlier: Map<string, string>,
): (T & { id: string })[] {
  const taken = new Set<string>();
  const claim = (id: string | undefined): string | undefined =>
    id && !taken.has(id) && taken.add(id) ? id : undefined;
  const own = stated.map(({ id }) => claim(id));
  const idOfText = new Map([...earlier].map(([id, text]) => [text, id]));
  const kept = stated.map(({ text }, i) => own[i] ?? claim(idOfText.get(text)));
  let next = 1;
  return stated.map((each, i) => {
    while (!kept[i] && (taken.has(`R${next}`) || earlier.has(`R${next}`))) next++;
    return { ...each, id: kept[i] ?? claim(`R${next}`)! };
  });
}
