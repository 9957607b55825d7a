/** The least first. */
export const LEVELS = ['none', 'low', 'medium', 'high'] as const;
export type Level = (typeof LEVELS)[number];

export function higherOf(one: Level | undefined, other: Level | undefined): Level | undefined {
  return LEVELS.findLast((level) => level === one || level === other);
}
