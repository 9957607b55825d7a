import { groupBy } from '../../collections';
import { joinBlocks, type Block } from './blocks';
import type { Passage } from './passage';

const REQUIREMENT = /^(?:Requirement|需求)\s*[:：]\s*/i;
const SCENARIO = /^(?:Scenario|场景)\s*[:：]\s*/i;
const REMOVED = /^(REMOVED Requirements|移除需求)/i;
const RENAMED = /^(RENAMED Requirements|重命名需求)/i;

const isHeading = (pattern: RegExp) => (block: Block) => block.kind === 'heading' && pattern.test(block.text);
const [isRequirement, isScenario] = [isHeading(REQUIREMENT), isHeading(SCENARIO)];

/**
 * An OpenSpec specification, or a change's delta to one. Each requirement is judged, and so is each of its scenarios.
 * OpenSpec knows them by name, so their text begins with it.
 */
export function readOpenSpec(blocks: Block[]): Passage[] | undefined {
  const isDelta = blocks.some(isHeading(REMOVED)) || blocks.some(isHeading(RENAMED));
  if (!isDelta && !blocks.some(isRequirement)) return undefined;
  const ownerOf = (block: Block): Block | undefined =>
    [...block.under, block].findLast((each) => isRequirement(each) || isScenario(each));
  return [...groupBy(blocks, ownerOf)].flatMap(([owner, group]) =>
    owner ? passageOf(owner, group) : group.flatMap(bareDelta),
  );
}

function passageOf(heading: Block, blocks: Block[]): Passage {
  const names = [...heading.under.filter(isRequirement), heading].map(({ text }) =>
    text.replace(REQUIREMENT, '').replace(SCENARIO, ''),
  );
  const text = [names.join(' / '), joinBlocks(blocks.slice(1))].filter(Boolean).join(': ');
  if (!heading.under.some(isHeading(REMOVED))) return { blocks, text };
  return isScenario(heading)
    ? { blocks, text, whyLeftOut: 'A scenario of a removed requirement' }
    : { blocks, text: asRemoval(text) };
}

/** Renames, and sometimes removals, are listed with no heading of their own. */
function bareDelta(block: Block): Passage | [] {
  if (block.kind !== 'item') return [];
  const { text, under, parent } = block;
  if (under.some(isHeading(RENAMED))) return { blocks: [block], text, whyLeftOut: 'Only renames a requirement' };
  return !parent && under.some(isHeading(REMOVED)) ? { blocks: [block], text: asRemoval(text), isGuessed: true } : [];
}

function asRemoval(text: string): string {
  return `Removed, so the code must no longer do this. ${text}`;
}
