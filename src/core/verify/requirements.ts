import { groupBy, unique } from '../collections';
import { InputError } from '../errors';
import { count } from '../text/format';
import { oneLine } from '../text/plain';
import { blocksOf, introduces, splitOwnId, type Block } from './requirement-blocks';

const MAX_REQUIREMENTS = 200;
const MAX_CHARACTERS = 100_000;
const MAX_LABEL_CHARACTERS = 30;

const HEADING = /requirement|acceptance|criteria|done when|definition of done|需求|验收|要求/i;
const EXCLUDED = /out[ -]of[ -]scope|not in scope|non-?goals?|非目标|不在.{0,4}范围/i;
/** The whole heading, because "Background jobs" and "Context menu" head real requirements. */
const ASIDE =
  /^[^\p{L}]*(?:[一二三四五六七八九十]+、)?(?:(?:background|context|motivation|open questions|references|notes?|and|(?:需求|项目|业务)?背景|参考(?:资料|文档)?|备注)[^\p{L}]*)+$/iu;
const TASK = /^(task|任务)\s*\d/i;
const OBLIGATION =
  /\b(must|shall|should|has to|have to|needs? to|may not|cannot|never)\b|必须|应当|应该|需要|不得|不能|禁止/i;
const SENTENCE_END =
  /(?<=[。！？])(?![”’」）])|(?<=[.!?]['"”’)]?)(?<!\b(?:e\.g|i\.e|vs|cf|Mrs?|Ms|Dr|No)\.) +(?=[^\p{Ll} ])/u;
const DEMAND = /\b(must|shall)\b|必须|不得|禁止/i;

export interface Stated {
  /** The author's own, such as `FR-2`. */
  id?: string;
  text: string;
  line?: number;
}

/**
 * The single requirements of a text. Where it has a section such as "Requirements" or "Acceptance criteria", they are all
 * that stands there, and any "must" elsewhere. Otherwise they are its list items and table rows, and its sentences that
 * oblige; in a text with no list, every sentence.
 */
export function parseRequirements(name: string, text: string, { headedOnly = false } = {}): Stated[] {
  refuseLongText(name, text);
  const isAside = (heading: string): boolean => EXCLUDED.test(heading) || ASIDE.test(heading);
  const blocks = blocksOf(name, text).filter(
    ({ under, label = '' }) =>
      !isAside(under.findLast((each) => isAside(each) || HEADING.test(each)) ?? '') &&
      !(isLabel(label) && isAside(label)),
  );
  // A title such as "Refund requirements" heads the whole text, introduction and all.
  const isInSection = ({ under, label = '' }: Block): boolean =>
    under.slice(hasTitle ? 1 : 0).some((each) => HEADING.test(each) && !TASK.test(each)) ||
    (headedOnly && isLabel(label) && HEADING.test(label));
  const hasTitle = unique(blocks.map(({ under }) => under[0])).length === 1;
  const hasSection = blocks.some(isInSection);
  const hasList = blocks.some(({ kind }) => kind !== 'prose');
  const stated = blocks.flatMap((block) => {
    const isProse = block.kind === 'prose';
    const takesAll = hasSection || headedOnly ? isInSection(block) : !isProse || !hasList;
    const isMarked = (words: string): boolean =>
      !!splitOwnId(words).id || (hasSection ? DEMAND : OBLIGATION).test(words);
    return (isProse ? sentencesOf(block.text) : [block.text])
      .filter((words) => !introduces(words) && (takesAll || (!headedOnly && isMarked(words))))
      .map((words) => ({ ...splitOwnId(words), line: block.line }));
  });
  const worded = stated.filter(({ text: words }) => /\p{L}/u.test(words));
  const distinct = [...groupBy(worded, ({ text: words }) => words).values()].map(([first]) => first!);
  if (distinct.length > MAX_REQUIREMENTS)
    throw new InputError(
      `${name} has ${distinct.length} requirements, over the limit of ${MAX_REQUIREMENTS}. Verify it in parts.`,
    );
  return distinct;
}

export function refuseLongText(name: string, text: string): void {
  if (text.length > MAX_CHARACTERS)
    throw new InputError(
      `${name} has ${count(text.length, 'character')}, over the limit of ${MAX_CHARACTERS.toLocaleString('en-US')}.`,
    );
}

/** A few words above a list, such as "Out of scope:", do what a heading does. */
function isLabel(words: string): boolean {
  return words.length <= MAX_LABEL_CHARACTERS && !/[.。]$/.test(words);
}

/** A line break ends a sentence unless the text plainly goes on. One with its own id is a whole, however long. */
function sentencesOf(paragraph: string): string[] {
  return paragraph
    .replace(/\n(?=[\p{Ll}`(])|(?<=[,，、]|\b(?:a|an|the|and|or|of|to|in|for|with|by|is|are))\n/gu, ' ')
    .split('\n')
    .flatMap((line) => (splitOwnId(line).id ? line : line.split(SENTENCE_END)))
    .map((sentence) => oneLine(sentence));
}

/** Gives each an id that survives edits to the list: the author's own, else the one that its words had before. */
export function withIds<T extends Stated>(stated: T[], earlier: Map<string, string>): (T & { id: string })[] {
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
