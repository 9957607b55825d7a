/** Both ends count from 1 and are included. */
export interface LineRange {
  start: number;
  end: number;
}

export function splitLines(text: string): string[] {
  const lines = text.split(/\r\n|\n|\r/);
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

export function squash(text: string): string {
  return text.replace(/\s+/g, '');
}

/** How many lines apart two ranges are: 0 when they overlap, 1 when they touch. */
export function distance(a: LineRange, b: LineRange): number {
  return Math.max(0, a.start - b.end, b.start - a.end);
}
