import MarkdownIt from 'markdown-it';
import { unique } from '../collections';
import { InputError } from '../errors';
import { count } from '../text/format';
import { oneLine } from '../text/plain';

const MAX_REQUIREMENTS = 200;
const MAX_CHARACTERS = 100_000;

const HEADING = /requirement|acceptance|criteria|done when|definition of done|需求|验收|要求/i;
const ASIDE =
  /out of scope|not in scope|non-?goals?|background|context|motivation|open questions|references|^notes?\b|背景|非目标|不在范围|参考|备注/i;
const OBLIGATION =
  /\b(must|shall|should|has to|have to|needs? to|may not|cannot|never)\b|必须|应当|应该|需要|不得|不能|禁止/i;
const DEMAND = /\b(must|shall)\b|必须|不得|禁止/i;
const OWN_ID = /^[[(]?((?:[A-Z]{1,5}-){0,2}[A-Z]{0,5}\d+(?:\.\d+)*)(?:[\])]:?|\s*[:：]|\.|\s+[-–—])\s*(?=\S)/;
const ID_CELL = /^(?:[A-Z]{1,5}-?){1,2}\d+(?:\.\d+)*$/;

export interface Stated {
  /** The author's own, such as `FR-2`. */
  id?: string;
  text: string;
  line?: number;
}

interface Block extends Stated {
  kind: 'item' | 'prose' | 'heading';
  /** The headings above it, the outermost first. */
  under: string[];
}

/**
 * The single requirements of a text. Where it has a section such as "Requirements" or "Acceptance criteria", they are all
 * that stands there, and any "must" elsewhere. Otherwise they are its list items and table rows, and its sentences that
 * oblige; in a text with no list, every sentence.
 */
export function parseRequirements(name: string, text: string, { headedOnly = false } = {}): Stated[] {
  if (text.length > MAX_CHARACTERS)
    throw new InputError(
      `${name} has ${count(text.length, 'character')}, over the limit of ${MAX_CHARACTERS.toLocaleString('en-US')}.`,
    );
  const blocks = blocksOf(text).filter(
    ({ under }) => !ASIDE.test(under.findLast((each) => ASIDE.test(each) || HEADING.test(each)) ?? ''),
  );
  // A title such as "Refund requirements" heads the whole text, introduction and all.
  const isInSection = ({ under }: Block): boolean => under.slice(hasTitle ? 1 : 0).some((each) => HEADING.test(each));
  const hasTitle = unique(blocks.map(({ under }) => under[0])).length === 1;
  const hasSection = blocks.some(isInSection);
  const hasList = blocks.some(({ kind }) => kind !== 'prose');
  const stated = blocks.flatMap((block) => {
    const isProse = block.kind === 'prose';
    const takesAll = hasSection || headedOnly ? isInSection(block) : !isProse || !hasList;
    const isMarked = (words: string): boolean => OWN_ID.test(words) || (hasSection ? DEMAND : OBLIGATION).test(words);
    return (isProse ? sentencesOf(block.text) : [block.text])
      .filter((words) => !/[:：]$/.test(words) && (takesAll || (!headedOnly && isMarked(words))))
      .map((words) => withOwnId(words, block.line));
  });
  const distinct = stated.filter(
    ({ text: words }, i) => /\p{L}/u.test(words) && stated.findIndex((other) => other.text === words) === i,
  );
  if (distinct.length > MAX_REQUIREMENTS)
    throw new InputError(
      `${name} has ${distinct.length} requirements, over the limit of ${MAX_REQUIREMENTS}. Verify it in parts.`,
    );
  return distinct;
}

function withOwnId(words: string, line: number | undefined): Stated {
  const [prefix, id] = OWN_ID.exec(words) ?? [];
  return id && /^[A-Z]/.test(id) ? { id, text: words.slice(prefix!.length), line } : { text: words, line };
}

/** A line break ends a sentence unless the text plainly goes on. One with its own id is a whole, however long. */
function sentencesOf(paragraph: string): string[] {
  const segmenter = new Intl.Segmenter('en', { granularity: 'sentence' });
  return paragraph
    .replace(/\n(?=[\p{Ll}`(])|(?<=[,，、]|\b(?:a|an|the|and|or|of|to|in|for|with|by|is|are))\n/gu, ' ')
    .split('\n')
    .flatMap((line) => (OWN_ID.test(line) ? line : [...segmenter.segment(line)].map(({ segment }) => segment)))
    .map((sentence) => oneLine(sentence));
}

function blocksOf(text: string): Block[] {
  const blanked = (hidden: string): string => hidden.replace(/[^\n]/g, '');
  const source = text
    .replace(/\r\n?/g, '\n')
    .replace(/^---\n[\s\S]*?\n---\n|<!--[\s\S]*?-->/g, blanked)
    .replace(/^([ \t]*)[•●▪◦][ \t]*/gm, '$1- ')
    .replace(/^([ \t]*\d+)[、）．][ \t]*/gm, '$1. ');
  const tokens = new MarkdownIt().disable('code').parse(source, {});
  const blocks: Block[] = [];
  const headings: string[] = [];
  const items: Block[] = [];
  let row: { cells: string[]; line?: number } | undefined;
  let owner: Block | undefined;
  tokens.forEach((token, at) => {
    const [line, under] = [token.map ? token.map[0] + 1 : undefined, headings.filter(Boolean)];
    if (token.type === 'list_item_open') items.push({ kind: 'item', text: '', line, under });
    else if (token.type === 'list_item_close') items.pop();
    else if (token.type === 'tr_open' && tokens[at + 1]?.type === 'td_open') row = { cells: [], line };
    else if (token.type === 'tr_close' && row) {
      blocks.push({ kind: 'item', text: textOfRow(row.cells), line: row.line, under });
      row = undefined;
    }
    if (token.type !== 'inline') return;
    const words = token.content.replace(/\*\*|__(?=\S.*__)(?![a-z]+__)/g, '').replace(/^\[[ xX]\]\s*/, '');
    const opener = tokens[at - 1]!;
    if (opener.type === 'heading_open') {
      headings.splice(Number(opener.tag.slice(1)) - 1, Infinity);
      headings[Number(opener.tag.slice(1)) - 1] = words;
      // A heading with an id is one requirement, and what stands below it is its detail.
      owner = withOwnId(words, line).id ? { kind: 'heading', text: words, line, under } : undefined;
      if (owner) blocks.push(owner);
    } else if (row) row.cells.push(oneLine(words));
    else if (opener.type !== 'paragraph_open') return;
    else if (owner) owner.text = `${owner.text.replace(/(?<=[\p{L}\p{N}])$/u, '.')} ${oneLine(words)}`;
    else if (items.length) addToItem(blocks, items, oneLine(words));
    else blocks.push({ kind: 'prose', text: words, line, under });
  });
  return blocks.filter(({ text: words }) => !/[:：]$/.test(words) || words.includes('\n'));
}

/** An item that ends in a colon only introduces those below it, each of which then begins with it. */
function addToItem(blocks: Block[], items: Block[], words: string): void {
  const [item, parent] = [items.at(-1)!, items.at(-2)];
  if (!item.text) blocks.push(item);
  const lead = item.text || (parent && /[:：]$/.test(parent.text) ? parent.text : '');
  item.text = `${lead} ${words}`.trim();
}

function textOfRow(cells: string[]): string {
  const [first = '', ...rest] = cells.filter(Boolean);
  return ID_CELL.test(first)
    ? `${first}: ${rest.join(' – ')}`
    : (/^\d+$/.test(first) ? rest : [first, ...rest]).join(' – ');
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
