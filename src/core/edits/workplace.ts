export interface Workplace {
  commands: string[];
  /** In a worktree. */
  isApart: boolean;
}

export function describeCommands({ commands, isApart }: Workplace): string {
  const allowed = commands.length
    ? 'Where you are allowed to, run the tests that bear on your task before you finish.'
    : 'You may edit files, but run no command.';
  const apart = isApart
    ? ' Your working folder is a separate checkout: edit only there. It lacks the files that git ignores, so a test may fail for want of them.'
    : '';
  return `${allowed}${apart} If something is refused, do not look for a way round it.`;
}
