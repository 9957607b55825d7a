import MarkdownIt from 'markdown-it';
import { InputError } from '../errors';
import { oneLine, plain } from '../text/plain';

const MAX_LIST_DEPTH = 20;
const MAX_LEAD_CHARACTERS = 300;
const OWN_ID = /^[[(]?((?:[A-Z]{1,5}-){0,2}[A-Z]{0,5}\d+(?:\.\d+)*)(?:[\])]:?|\s*[:：]|\.(?!\d)|\s+[-–—])\s*(?=\S)/;
const ID_CELL = /^(?:[A-Z]{1,5}-?){1,2}\d+(?:\.\d+)*$/;

/** A list item, a table row, a paragraph, or a heading with an id together with what stands below it. */
export interface Block {
  kind: 'item' | 'prose' | 'heading';
  text: string;
  line?: number;
  /** The headings above it, the outermost first. */
  under: string[];
  /** For an item: the paragraph that introduces its list. */
  label?: string;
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
  return plain(text.replace(/\r\n?/g, '\n').replace(/[\u00a0\u3000]/g, ' ')).replace(
    /^---\n(?=[\w-]+:)[\s\S]*?\n---\n|<!--(?:(?!<!--)[\s\S])*?-->/g,
    (hidden) => hidden.replace(/[^\n]/g, ''),
  );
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
  const headings: string[] = [];
  const items: Block[] = [];
  let row: { cells: string[]; line?: number } | undefined;
  let owner: { block: Block; level: number } | undefined;
  let label: string | undefined;
  tokens.forEach((token, at) => {
    const [line, under] = [token.map ? token.map[0] + 1 : undefined, headings.filter(Boolean)];
    if (token.type === 'list_item_open') items.push({ kind: 'item', text: '', line, under, label });
    else if (token.type === 'list_item_close') items.pop();
    else if (token.type === 'tr_open' && tokens[at + 1]?.type === 'td_open') row = { cells: [], line };
    else if (token.type === 'tr_close' && row) {
      blocks.push({ kind: 'item', text: textOfRow(row.cells), line: row.line, under, label });
      row = undefined;
    }
    if (token.type !== 'inline') return;
    const words = withoutEmphasis(token.content).replace(/^\[[ xX]\]\s*/, '');
    const opener = tokens[at - 1]!;
    if (opener.type === 'heading_open') {
      const level = Number(opener.tag.slice(1));
      headings.splice(level - 1, Infinity);
      headings[level - 1] = oneLine(words, MAX_LEAD_CHARACTERS);
      label = undefined;
      // A heading with an id is one requirement, and what stands below it is its detail. A title's is a ticket's.
      const block: Block = { kind: 'heading', text: words, line, under: headings.slice(0, level - 1).filter(Boolean) };
      if (level > 1 && splitOwnId(words).id) blocks.push((owner = { block, level }).block);
      else if (owner && level <= owner.level) owner = undefined;
    } else if (row) row.cells.push(oneLine(words));
    else if (opener.type !== 'paragraph_open') return;
    else if (owner) owner.block.text += `${needsStop(owner.block.text) ? '.' : ''} ${oneLine(words)}`;
    else if (items.length) addToItem(blocks, items, oneLine(words));
    else {
      label = oneLine(words.split('\n').at(-1)!, MAX_LEAD_CHARACTERS);
      blocks.push({ kind: 'prose', text: words, line, under });
    }
  });
  return blocks;
}

function needsStop(words: string): boolean {
  return /[\p{L}\p{N}]/u.test(words.slice(-1));
}

/** Within a code span, `**` is a power or a glob, and `__` is part of a name. */
function withoutEmphasis(words: string): string {
  return words.replace(/`[^`]*`|\*\*(\S[^*]*)\*\*/g, (all, bold?: string) => bold ?? all);
}

/** An item that ends in a colon only introduces those below it, each of which then begins with it. */
function addToItem(blocks: Block[], items: Block[], words: string): void {
  const [item, parent] = [items.at(-1)!, items.at(-2)];
  if (!item.text) blocks.push(item);
  const isLed = !item.text && parent && introduces(parent.text) && parent.text.length <= MAX_LEAD_CHARACTERS;
  item.text = `${isLed ? parent.text : item.text} ${words}`.trimStart();
}

function textOfRow(cells: string[]): string {
  const [first = '', ...rest] = cells.filter(Boolean);
  return ID_CELL.test(first)
    ? `${first}: ${rest.join(' – ')}`
    : (/^\d+$/.test(first) ? rest : [first, ...rest]).join(' – ');
}
