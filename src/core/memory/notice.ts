import { oneLine } from '../text/plain';

const MIN_LINE_LENGTH = 60;

/**
 * Our own words, and then as many lines from the repository as fit, marked as data. A line has no angle brackets, so
 * it cannot end the element.
 */
export function noticeOf(heading: string, lines: string[], limit: number): string | undefined {
  const wrap = (kept: string[]): string => [heading, '<data-memory>', ...kept, '</data-memory>'].join('\n');
  const kept: string[] = [];
  for (const line of lines) {
    const room = limit - wrap(kept).length - 1;
    if (room < Math.min(line.length, MIN_LINE_LENGTH)) break;
    kept.push(oneLine(line, room).replaceAll('<', '‹').replaceAll('>', '›'));
  }
  return kept.length ? wrap(kept) : undefined;
}
