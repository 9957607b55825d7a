import type { Machine } from '../agents/setup';
import { readConfig } from '../config/config';
import { requireRepository } from '../git/repository';
import { check, diagnose, type Diagnosis } from './diagnosis';

/** Everything that a run depends on, as seen from a folder. */
export async function checkSetup(folder: string, machine: Machine): Promise<Diagnosis> {
  const root = await requireRepository(folder).catch(() => undefined);
  const describeSettings = async (repository: string): Promise<string> =>
    (await readConfig(repository)).files.join(', ') || 'none in the repository; the defaults apply';
  return diagnose(machine, root, [
    check('Repository', () => requireRepository(folder)),
    ...(root ? [check('Team settings', () => describeSettings(root))] : []),
  ]);
}
