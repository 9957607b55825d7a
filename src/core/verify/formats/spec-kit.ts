import { cached } from '../../collections';
import { itemsWithDetail, joinBlocks, listCounter, type Block } from './blocks';
import type { Passage } from './passage';
import { asideOver } from './sections';

const SIGNATURE = /^(Feature Specification\s*[:：]|User Scenarios (&|and) Testing)/i;
const STORY = /^(?:User Story|US-?|用户故事|使用者故事|ユーザーストーリー)\s*(\d+[a-z]?)(?![\da-z])/i;
const SCENARIOS = /acceptance (scenario|criteria)/i;
const CONDITION = /^Given\b.*\bThen\b/i;
const EDGE_CASES = /edge cases/i;
/** A remark may come between the id and its colon, as in `FR-003 (revised):`. */
const NUMBERED = /^((?:N?FR|SC)-(?:[A-Z]+-)?\d+(?:\.\d+)*[a-z]?)(?![\w-])\s*[:：.]?\s*/;

/** spec-kit's `spec.md`: functional requirements, success criteria, acceptance scenarios and answered edge cases. */
export function readSpecKit(blocks: Block[]): Passage[] | undefined {
  const headings = blocks.filter(({ kind }) => kind === 'heading');
  const hasStories = headings.some(({ text }) => STORY.test(text)) && blocks.some(({ text }) => NUMBERED.test(text));
  if (!hasStories && !headings.some(({ text }) => SIGNATURE.test(text))) return undefined;

  const counters = new Map<string, (item: Block) => number>();
  const isLead = (block: Block): boolean =>
    block.kind === 'item' &&
    !asideOver(block) &&
    (NUMBERED.test(block.text) || (!block.parent && (isScenario(block) || isEdgeCase(block))));
  return itemsWithDetail(blocks, isLead).map((group): Passage => {
    const [lead] = group;
    const text = joinBlocks(group);
    const [prefix, id] = NUMBERED.exec(text) ?? [];
    if (prefix) return { blocks: group, id, text: text.slice(prefix.length) };
    if (isScenario(lead)) {
      const story = storyOf(lead);
      const stem = story ? `US${story}.` : 'AS';
      return { blocks: group, id: stem + cached(counters, stem, listCounter)(lead), text };
    }
    return /[?？]$/.test(text)
      ? { blocks: group, text, whyLeftOut: 'A question with no answer' }
      : { blocks: group, text, isGuessed: true };
  });
}

function storyOf({ under }: Block): string | undefined {
  return under.map(({ text }) => STORY.exec(text)?.[1]).findLast(Boolean);
}

/** Teams translate the labels, so a story's numbered list is enough. */
function isScenario(item: Block): boolean {
  const { text, label = '', under, number, box } = item;
  if (CONDITION.test(text.slice(0, 2000)) || (number !== undefined && storyOf(item))) return true;
  return !box && (SCENARIOS.test(label) || SCENARIOS.test(under.at(-1)?.text ?? ''));
}

function isEdgeCase({ under }: Block): boolean {
  return EDGE_CASES.test(under.at(-1)?.text ?? '');
}
