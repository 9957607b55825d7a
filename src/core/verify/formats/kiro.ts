import { cached } from '../../collections';
import { itemsWithDetail, joinBlocks, listCounter, type Block } from './blocks';
import type { Passage } from './passage';

const HEADING = /^Requirement\s*(\d+(?:\.\d+)*[a-z]?)(?![\da-z])/i;
/** Kiro writes in the user's language. In its own folder, any word before the number will do. */
const TRANSLATED_HEADING = /^\p{L}[\p{L} ]{0,20}?\s*(\d+(?:\.\d+)*[a-z]?)(?![\da-z])/iu;
const OWN_FILE = /(^|[/\\])\.kiro[/\\]specs[/\\].+[/\\]requirements\.md$/i;
const FULL_NUMBER = /^(\d+(?:\.\d+)+)\.?\s+/;

/** Kiro's `requirements.md`. Criterion 2 of requirement 1 is `1.2`, as its tasks cite it. */
export function readKiro(blocks: Block[], name: string): Passage[] | undefined {
  const heading = OWN_FILE.test(name) ? TRANSLATED_HEADING : HEADING;
  const requirementOf = ({ under }: Block): string | undefined =>
    under.map(({ text, level }) => (level === 1 ? undefined : heading.exec(text)?.[1])).findLast(Boolean);
  const counters = new Map<string, (item: Block) => number>();
  const isCriterion = (block: Block): boolean =>
    !block.parent &&
    (block.number !== undefined || (block.kind !== 'heading' && FULL_NUMBER.test(block.text))) &&
    requirementOf(block) !== undefined;
  const passages = itemsWithDetail(blocks, isCriterion).flatMap((group): Passage[] => {
    const [lead] = group;
    if (lead.number === undefined) return numberedInFull(group);
    const requirement = requirementOf(lead)!;
    const id = `${requirement}.${cached(counters, requirement, listCounter)(lead)}`;
    return [{ blocks: group, id, text: joinBlocks(group) }];
  });
  return passages.length ? passages : undefined;
}

/** Lines that begin `1.2` are one paragraph to Markdown. */
function numberedInFull(blocks: [Block, ...Block[]]): Passage[] {
  const [lead, ...detail] = blocks;
  return lead.text.split(/\n(?=\d+\.\d)/).map((words) => {
    const [prefix = '', id] = FULL_NUMBER.exec(words) ?? [];
    return { blocks, id, text: joinBlocks([{ text: words.slice(prefix.length) }, ...detail]) };
  });
}
