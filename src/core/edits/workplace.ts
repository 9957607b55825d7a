import { suiteName, type Suite } from '../project-tests/suites';

export interface Workplace {
  commands: string[];
  suites: Suite[];
  /** In a private checkout. */
  isApart: boolean;
}

export function describeCommands({ commands, suites, isApart }: Workplace): string {
  const allowed = commands.length
    ? 'Where you are allowed to, run the tests that bear on your task before you finish.'
    : 'You may edit files, but run no command.';
  const how = suites.some(({ folder }) => folder !== '.')
    ? ` From the top folder, they run with ${suites.map((suite) => `\`${suiteName(suite)}\``).join(' and ')}.`
    : '';
  const apart = isApart
    ? ' Your working folder is a separate checkout, without the files that git ignores: edit only there.'
    : '';
  return `${allowed}${how}${apart} If something is refused, do not look for a way round it.`;
}
