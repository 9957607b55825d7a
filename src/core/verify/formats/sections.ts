import { oneLine } from '../../text/plain';
import type { Block } from './blocks';

// These words only guess what a section is for. Round 1 reads the whole text, and corrects the guess.

const MAX_LABEL_CHARACTERS = 30;
const REQUIREMENTS = /requirement|acceptance|criteria|done when|definition of done|需求|验收|要求/i;
const EXCLUDED = /out[ -]of[ -]scope|not in scope|non-?goals?|非目标|不在.{0,4}范围/i;
/** The whole heading, because "Background jobs" and "Context menu" head real requirements. */
const ASIDE =
  /^[^\p{L}]*(?:[一二三四五六七八九十]+、)?(?:(?:background|context|motivation|open questions|references|notes?|and|(?:需求|项目|业务)?背景|参考(?:资料|文档)?|备注)[^\p{L}]*)+$/iu;

export function namesRequirements(heading: string): boolean {
  return REQUIREMENTS.test(heading);
}

/** A few words above a list, such as "Out of scope:", do what a heading does. */
export function labelOf({ label = '' }: Block): string {
  return label.length <= MAX_LABEL_CHARACTERS && !/[.。]$/.test(label) ? label : '';
}

/** The heading or label, such as "Background" or "Out of scope", that says that this block asks for nothing. */
export function asideOver(block: Block): string | undefined {
  const isAside = (heading: string): boolean => EXCLUDED.test(heading) || ASIDE.test(heading.slice(0, 300));
  const nearest = block.under.findLast(({ text }) => isAside(text) || namesRequirements(text));
  return [nearest?.text ?? '', labelOf(block)].find(isAside);
}

export function reasonUnder(heading: string): string {
  return `Under “${oneLine(heading, 80).replace(/[:：]$/, '')}”`;
}
