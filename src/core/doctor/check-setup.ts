import { readConnection } from '../agents/claude/connection';
import { agree } from '../agents/consent';
import type { Machine } from '../agents/setup';
import { readConfig } from '../config/config';
import { requireRepository } from '../git/repository';
import { readEcwConfig } from '../knowledge/ecw-config';
import { allSuites, chooseTests, suiteName } from '../project-tests/suites';
import { CONFIG_FILE } from '../store/paths';
import { check, diagnose, type Diagnosis } from './diagnosis';

const MAX_SUITES = 12;

/** Everything that a run depends on, as seen from a folder. */
export async function checkSetup(folder: string, machine: Machine): Promise<Diagnosis> {
  const root = await requireRepository(folder).catch(() => undefined);
  return diagnose(machine, root, [
    check('Repository', () => requireRepository(folder)),
    ...(root ? [check('Team settings', () => describeSettings(root)), check('Tests', () => describeTests(root))] : []),
  ]);
}

/** Several commands read their own parts of ecw.yml, and a file is ticked only when every reader accepts it. */
async function describeSettings(root: string): Promise<string> {
  const { files } = await readConfig(root);
  await readEcwConfig(root);
  return files.join(', ') || 'none in the repository; the defaults apply';
}

/** A project needs none, and a mistake in the settings has a line of its own. */
async function describeTests(root: string): Promise<string> {
  const choice = await chooseTests(root).catch(() => undefined);
  if (!choice) return 'none would run';
  const names = (await allSuites(root, choice)).map(suiteName);
  if (choice.command) return `${choice.command} (from fix.test)`;
  if (!names.length) return `no command was found, so edits go untested. Name one as fix.test in ${CONFIG_FILE}.`;
  const more = names.length > MAX_SUITES ? [`and ${names.length - MAX_SUITES} more`] : [];
  return names.length === 1
    ? names[0]!
    : ['chosen by the edited files, from', ...names.slice(0, MAX_SUITES), ...more].join('\n    ');
}

/** Accepts the provider that the repository's tracked Claude settings name now. A later change needs a new yes. */
export async function agreeToSettings(root: string, { env }: Machine): Promise<void> {
  for (let redirect; (redirect = (await readConnection(root, env)).redirect);) await agree(env, redirect);
}
