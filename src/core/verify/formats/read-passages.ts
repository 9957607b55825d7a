import { oneLine } from '../../text/plain';
import { blocksOf, introduces, itemsWithDetail, joinBlocks, splitOwnId, type Block } from './blocks';
import { readFreeText } from './free-text';
import { readKiro } from './kiro';
import { readOpenSpec } from './openspec';
import type { FormatReader, Passage } from './passage';
import { asideOver, namesRequirements, reasonUnder } from './sections';
import { readSpecKit } from './spec-kit';
import { readTaskList } from './task-list';

const FORMATS: FormatReader[] = [readTaskList, readOpenSpec, readSpecKit, readKiro];

/** All that a text says, in its order. Whatever no reader takes as a requirement is left out with a reason. */
export function readPassages(name: string, text: string): Passage[] {
  const blocks = blocksOf(name, text);
  const defined = FORMATS.map((read) => read(blocks, name)).find((passages) => passages?.length);
  const taken = defined ? [...defined, ...strayRequirements(unclaimed(blocks, defined))] : readFreeText(blocks);
  const parents = new Set(blocks.flatMap(({ under }) => under));
  const rest = unclaimed(blocks, taken).filter((block) => !parents.has(block) && !isBareLabel(block));
  const lineOf = ({ blocks: [first] }: Passage): number => first?.line ?? 0;
  return [...taken, ...rest.map(leaveOut)].sort((a, b) => lineOf(a) - lineOf(b));
}

function unclaimed(blocks: Block[], passages: Passage[]): Block[] {
  const claimed = new Set(passages.flatMap((passage) => passage.blocks));
  return blocks.filter((block) => !claimed.has(block));
}

/** Teams add to a format: a list of non-functional requirements, or ids of their own making. */
function strayRequirements(blocks: Block[]): Passage[] {
  const isStray = (block: Block): boolean =>
    block.kind === 'item' &&
    !block.parent &&
    !block.box &&
    !asideOver(block) &&
    (namesRequirements(block.under.at(-1)?.text ?? '') || /^[A-Z]+-/.test(splitOwnId(block.text).id ?? ''));
  return itemsWithDetail(blocks, isStray).map((group) => ({
    blocks: group,
    ...splitOwnId(joinBlocks(group)),
    isGuessed: true,
  }));
}

/** Such as "Acceptance Scenarios:", which is a heading in all but its markup. */
function isBareLabel({ kind, text }: Block): boolean {
  return kind === 'prose' && introduces(text) && text.split(/\s+/).length <= 2 && text.length <= 30;
}

function leaveOut(block: Block): Passage {
  const heading = block.under.at(-1);
  const byKind = { code: 'A code block', heading: 'A heading with nothing below it', item: '', prose: '' };
  const whyLeftOut = byKind[block.kind] || (heading ? reasonUnder(heading.text) : 'Before the first heading');
  return { blocks: [block], text: oneLine(block.text), whyLeftOut };
}
