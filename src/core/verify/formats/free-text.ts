import { unique } from '../../collections';
import { oneLine } from '../../text/plain';
import { introduces, joinBlocks, MAX_LEAD_CHARACTERS, splitOwnId, type Block } from './blocks';
import type { Passage } from './passage';
import { asideOver, labelOf, namesRequirements, reasonUnder } from './sections';

const TASK = /^(task|任务)\s*\d/i;
const SCENARIO = /^scenario\b[ \d.]*[:：]/i;
const OBLIGATION =
  /\b(must|shall|should|has to|have to|needs? to|may not|cannot|never)\b|必须|应当|应该|需要|不得|不能|禁止/i;
const SENTENCE_END =
  /(?<=[。！？])(?![”’」）])|(?<=[.!?]['"”’)]?)(?<!\b(?:e\.g|i\.e|vs|cf|Mrs?|Ms|Dr|No)\.) +(?=[^\p{Ll} ])/u;
const DEMAND = /\b(must|shall)\b|必须|不得|禁止/i;

/** One block, or the heading of a scenario or with an id, together with all below it. */
interface Unit {
  lead: Block;
  blocks: Block[];
}

/**
 * A text in no known format. Where it has a section such as "Requirements" or "Acceptance criteria", the requirements are
 * all that stands there, and any "must" elsewhere. Otherwise they are its list items and table rows, and its sentences
 * that oblige; in a text with no list, every sentence. `headedOnly` takes nothing outside such a section.
 */
export function readFreeText(all: Block[], { headedOnly = false } = {}): Passage[] {
  const units = unitsOf(all);
  const candidates = units.map(({ lead }) => lead).filter((lead) => !asideOver(lead));
  // A title such as "Refund requirements" heads the whole text, introduction and all.
  const hasTitle = unique(candidates.map(({ under }) => under[0])).length === 1;
  const isInSection = (block: Block): boolean =>
    block.under.slice(hasTitle ? 1 : 0).some(({ text }) => namesRequirements(text) && !TASK.test(text)) ||
    (headedOnly && namesRequirements(labelOf(block)));
  const hasSection = candidates.some(isInSection);
  const hasList = candidates.some(({ kind }) => kind !== 'prose');
  const parents = new Set(all.map(({ kind, parent }) => kind === 'item' && parent));

  const whyLeftOut = (lead: Block, words: string): string | undefined => {
    const aside = asideOver(lead);
    if (aside) return reasonUnder(aside);
    if (introduces(words)) return 'Introduces what follows';
    const isMarked =
      !headedOnly &&
      (!!splitOwnId(words).id || lead.kind === 'heading' || (hasSection ? DEMAND : OBLIGATION).test(words));
    if (isMarked) return undefined;
    if (hasSection || headedOnly) return isInSection(lead) ? undefined : 'Outside the sections of requirements';
    return lead.kind === 'prose' && hasList ? 'Beside a list, with no word such as “must”' : undefined;
  };
  return units.flatMap(({ lead, blocks }): Passage[] => {
    // Its words are part of each item below it.
    if (parents.has(lead) && leadsItems(lead)) return [{ blocks, text: '' }];
    const texts =
      lead.kind === 'prose' ? sentencesOf(lead.text) : [lead.kind === 'item' ? withLead(lead) : joinBlocks(blocks)];
    return texts.map((words) => {
      const reason = whyLeftOut(lead, words);
      const { id, text } = splitOwnId(words);
      return reason ? { blocks, text: words, whyLeftOut: reason } : { blocks, id, text, isGuessed: !id };
    });
  });
}

function unitsOf(blocks: Block[]): Unit[] {
  const units = new Map<Block, Unit>();
  for (const block of blocks) {
    const owner = headsUnit(block) ? undefined : block.under.findLast(headsUnit);
    if (owner) units.get(owner)!.blocks.push(block);
    else if (headsUnit(block) || block.kind === 'item' || block.kind === 'prose')
      units.set(block, { lead: block, blocks: [block] });
  }
  return [...units.values()];
}

/** The id in a title is a ticket's. */
function headsUnit({ level = 0, text }: Block): boolean {
  return level > 1 && (SCENARIO.test(text) || !!splitOwnId(text).id);
}

/** An item that ends in a colon only introduces those below it, each of which then begins with it. */
function leadsItems(item: Block): boolean {
  return introduces(item.text) && withLead(item).length <= MAX_LEAD_CHARACTERS;
}

function withLead({ parent, text }: Block): string {
  const lead = parent && introduces(parent.text) ? withLead(parent) : '';
  return lead && lead.length <= MAX_LEAD_CHARACTERS ? `${lead} ${text}` : text;
}

/** A line break ends a sentence unless the text plainly goes on. One with its own id is a whole, however long. */
function sentencesOf(paragraph: string): string[] {
  return paragraph
    .replace(/\n(?=[\p{Ll}`(])|(?<=[,，、]|\b(?:a|an|the|and|or|of|to|in|for|with|by|is|are))\n/gu, ' ')
    .split('\n')
    .flatMap((line) => (splitOwnId(line).id ? line : line.split(SENTENCE_END)))
    .map((sentence) => oneLine(sentence));
}
