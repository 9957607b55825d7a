/** The least first. */
export const CHANGE_LEVELS = ['none', 'low', 'medium', 'high'] as const;
export type ChangeLevel = (typeof CHANGE_LEVELS)[number];

export function higherOf(one: ChangeLevel | undefined, other: ChangeLevel | undefined): ChangeLevel | undefined {
  return CHANGE_LEVELS.findLast((level) => level === one || level === other);
}
