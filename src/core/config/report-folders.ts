import { existsSync } from 'node:fs';
import path from 'node:path';
import { gitRecords } from '../git/git';
import { writeText } from '../store/files';
import { leadsOutside } from '../store/paths';
import { readConfig } from './config';

const IGNORE_ALL = `# To commit this folder, delete this file. For all reports, set commitReports in .workflow/plumbline.yml.\n*\n`;

/**
 * Makes a new folder of reports or plans ignore itself in git. It does not where the team asks for them, or already
 * tracks files in `alike`, the folders that hold others of its kind.
 */
export async function keepOutOfGit(root: string, folder: string, alike: string[]): Promise<void> {
  const file = `${folder}/.gitignore`;
  if (existsSync(path.join(root, file)) || (await leadsOutside(root, file))) return;
  const [isWanted, tracked] = await Promise.all([
    // A broken settings file is reported by the commands that need it.
    readConfig(root).then(
      ({ commitReports }) => commitReports,
      () => false,
    ),
    gitRecords(root, ['ls-files', '-z', '--', ...alike]),
  ]);
  if (!isWanted && !tracked.length) await writeText(path.join(root, file), IGNORE_ALL);
}
