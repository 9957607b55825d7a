import MarkdownIt from 'markdown-it';
import { InputError } from '../../errors';
import { oneLine, plain } from '../../text/plain';

const MAX_LIST_DEPTH = 20;
export const MAX_LEAD_CHARACTERS = 300;
const OWN_ID =
  /^[[(]?((?:[A-Z]{1,5}-){0,2}[A-Z]{0,5}\d+(?:\.\d+)*[a-z]?)(?:[\])]:?|\s*[:：]|\.(?!\d)|\s+[-–—])\s*(?=\S)/;
const ID_CELL = /^(?:[A-Z]{1,5}-?){1,2}\d+(?:\.\d+)*$/;
const CHECKBOX = /^\[([ xX~-])\](?!\()(\\?\*(?=\s))?\s*/;

/** A heading, a paragraph, a list item, a table row or a code block. */
export interface Block {
  kind: 'item' | 'prose' | 'heading' | 'code';
  text: string;
  line?: number;
  /** The headings above it, the outermost first. */
  under: Block[];
  /** For an item: the paragraph that introduces its list. */
  label?: string;
  /** The item that it is nested in. */
  parent?: Block;
  /** For a heading: 1 to 6. */
  level?: number;
  /** For an item of a numbered list: its number, as written. */
  number?: number;
  /** For an item with a checkbox. Kiro marks an optional task with a star after the box. */
  box?: { isTicked: boolean; isStarred: boolean };
}

/** The author's own id, such as `FR-2`, and the words that follow it. */
export function splitOwnId(words: string): { id?: string; text: string } {
  const [prefix, id] = OWN_ID.exec(words) ?? [];
  return id && /^[A-Z]/.test(id) ? { id, text: words.slice(prefix!.length) } : { text: words };
}

export function introduces(words: string): boolean {
  return words.endsWith(':') || words.endsWith('：');
}

/** Front matter and comments become empty lines, so that the others keep their numbers. */
export function withoutHidden(text: string): string {
  return plain(
    text
      .normalize()
      .replace(/\r\n?/g, '\n')
      .replace(/[\u00a0\u3000]/g, ' '),
  ).replace(/^---\n(?=[\w-]+:)[\s\S]*?\n---\n|<!--(?:(?!<!--)[\s\S])*?-->/g, (hidden) => hidden.replace(/[^\n]/g, ''));
}

export function blocksOf(name: string, text: string): Block[] {
  const source = withoutHidden(text)
    .replace(/^([ \t]*)[•●▪◦][ \t]*/gm, '$1- ')
    .replace(/^([ \t]*)[（(]?(\d+)[、）．][ \t]*/gm, '$1$2. ');
  const tokens = new MarkdownIt().disable(['code', 'inline']).parse(source, {});
  // The parser drops what is nested much deeper, without a word.
  if (tokens.some(({ level }) => level > 2 * MAX_LIST_DEPTH + 1))
    throw new InputError(`${name} nests lists or quotes more than ${MAX_LIST_DEPTH} deep. Flatten them.`);
  const blocks: Block[] = [];
  const items: Block[] = [];
  let under: Block[] = [];
  let row: { cells: string[]; line?: number } | undefined;
  let label: string | undefined;
  tokens.forEach((token, at) => {
    const place = { line: token.map ? token.map[0] + 1 : undefined, under, parent: items.at(-1) };
    if (token.type === 'list_item_open')
      items.push({ kind: 'item', text: '', ...place, label, number: token.info ? Number(token.info) : undefined });
    else if (token.type === 'list_item_close') items.pop();
    else if (token.type === 'fence') blocks.push({ kind: 'code', text: oneLine(token.content), ...place });
    else if (token.type === 'tr_open' && tokens[at + 1]?.type === 'td_open') row = { cells: [], line: place.line };
    else if (token.type === 'tr_close' && row) {
      blocks.push({ kind: 'item', text: textOfRow(row.cells), ...place, line: row.line, label });
      row = undefined;
    }
    if (token.type !== 'inline') return;
    const words = withoutEmphasis(token.content);
    const opener = tokens[at - 1]!;
    if (opener.type === 'heading_open') {
      const level = Number(opener.tag.slice(1));
      const above = under.filter((heading) => heading.level! < level);
      const heading: Block = { kind: 'heading', text: oneLine(words), line: place.line, under: above, level };
      blocks.push(heading);
      under = [...above, heading];
      label = undefined;
    } else if (row) row.cells.push(oneLine(words));
    else if (opener.type !== 'paragraph_open') return;
    else if (items.length) addToItem(blocks, items.at(-1)!, oneLine(words));
    else {
      label = oneLine(words.split('\n').at(-1)!, MAX_LEAD_CHARACTERS);
      blocks.push({ kind: 'prose', text: words.replace(CHECKBOX, ''), ...place });
    }
  });
  return blocks;
}

/** Within a code span, `**` is a power or a glob, and `__` is part of a name. */
function withoutEmphasis(words: string): string {
  return words.replace(/`[^`]*`|\*\*(\S[^*]*)\*\*/g, (all, bold?: string) => bold ?? all);
}

function addToItem(blocks: Block[], item: Block, words: string): void {
  if (item.text) {
    item.text += ` ${words}`;
    return;
  }
  const [box = '', mark, star] = CHECKBOX.exec(words) ?? [];
  if (mark) item.box = { isTicked: /x/i.test(mark), isStarred: !!star };
  item.text = words.slice(box.length);
  if (item.text) blocks.push(item);
}

function textOfRow(cells: string[]): string {
  const [first = '', ...rest] = cells.filter(Boolean);
  return ID_CELL.test(first)
    ? `${first}: ${rest.join(' – ')}`
    : (/^\d+$/.test(first) ? rest : [first, ...rest]).join(' – ');
}

/** The words of several blocks as one line, with a full stop after each that has no punctuation of its own. */
export function joinBlocks(blocks: Pick<Block, 'text'>[]): string {
  const parts = blocks.map(({ text }) => oneLine(text)).filter(Boolean);
  const needsStop = (words: string, i: number): boolean =>
    i < parts.length - 1 && /[\p{L}\p{N}`)]/u.test(words.slice(-1));
  return parts.map((words, i) => (needsStop(words, i) ? `${words}.` : words)).join(' ');
}

/** Each block that `isLead` accepts, followed by what is nested in it. A lead within a lead has a group of its own. */
export function itemsWithDetail(blocks: Block[], isLead: (block: Block) => boolean): [Block, ...Block[]][] {
  const groups = new Map<Block, [Block, ...Block[]]>();
  for (const block of blocks) {
    let lead: Block | undefined = block;
    while (lead && !isLead(lead)) lead = lead.parent;
    if (lead === block) groups.set(block, [block]);
    else if (lead) groups.get(lead)?.push(block);
  }
  return [...groups.values()];
}

/** Counts through a list. Markdown lets every item be written as `1.`, so a number that does not rise is passed over. */
export function listCounter(): (item: Block) => number {
  let last = 0;
  return ({ number = 0 }) => (last = Math.max(number, last + 1));
}
