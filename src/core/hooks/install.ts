import { appendFile, mkdir } from 'node:fs/promises';
import path from 'node:path';
import { LOCAL_SETTINGS } from '../access/claude-settings';
import { FileError, InputError } from '../errors';
import { git } from '../git/git';
import { copyProgram } from './copy-program';
import { optionsOf, ownEntries, wantedGroups, withGroups, type HookOptions } from './entries';
import { personalCommand, sharedCommand, type Installer } from './hook-command';
import { readSettings, writeSettings, type SettingsScope } from './settings-file';

export interface SettingsChange {
  scope: SettingsScope;
  file: string;
  changed: boolean;
}

/** An option that is not given stays as it was installed. */
export function installHooks(
  root: string,
  scope: SettingsScope,
  installer: Installer,
  { stop, checkpointEdits }: Partial<HookOptions> = {},
): Promise<SettingsChange> {
  return untouchedOnFault(async () => {
    const settings = await readSettings(root, scope, installer.env);
    const earlier = optionsOf(ownEntries(settings.value));
    const options = { stop: stop ?? earlier.stop, checkpointEdits: checkpointEdits ?? earlier.checkpointEdits };
    const command = await (scope === 'project' ? sharedCommand : personalCommand)(root, installer);
    const text = withGroups(settings, wantedGroups(command, options));
    const copied = await copyProgram(installer.dist, installer.env);
    if (text !== settings.text) await writeSettings(settings, text);
    // The hooks work either way.
    if (scope === 'local') await keepOutOfCommits(root).catch(() => undefined);
    return { scope, file: settings.file, changed: copied || text !== settings.text };
  });
}

/** Rewrites the user's own hooks that need `args` as one command each. The team's file waits for an install. */
export async function upgradeHooks(root: string, env: NodeJS.ProcessEnv): Promise<void> {
  for (const scope of ['local', 'user'] as const) {
    const settings = await readSettings(root, scope, env).catch(() => undefined);
    const entries = settings ? ownEntries(settings.value) : [];
    const old = entries.find(({ needsArgs }) => needsArgs);
    if (!settings || !old) continue;
    const command = { command: old.command, args: old.args.slice(0, old.args.lastIndexOf(old.event)) };
    await writeSettings(settings, withGroups(settings, wantedGroups(command, optionsOf(entries))));
  }
}

/** The program stays in the home folder, where other projects may use it. */
export function uninstallHooks(root: string, scope: SettingsScope, env: NodeJS.ProcessEnv): Promise<SettingsChange> {
  return untouchedOnFault(async () => {
    const settings = await readSettings(root, scope, env);
    const text = withGroups(settings, []);
    if (text !== settings.text) await writeSettings(settings, text);
    return { scope, file: settings.file, changed: text !== settings.text };
  });
}

async function untouchedOnFault(work: () => Promise<SettingsChange>): Promise<SettingsChange> {
  return work().catch((error: unknown) => {
    if (!(error instanceof FileError)) throw error;
    throw new InputError(`${error.message.replace(/\.$/, '')}. It was left as it is.`);
  });
}

/** The file names paths of this machine. Claude Code ignores it in git only when it made the file itself. */
async function keepOutOfCommits(root: string): Promise<void> {
  if (!(await git(root, ['ls-files', '--others', '--exclude-standard', '--', LOCAL_SETTINGS]))) return;
  const exclude = path.resolve(root, await git(root, ['rev-parse', '--git-path', 'info/exclude']));
  await mkdir(path.dirname(exclude), { recursive: true });
  await appendFile(exclude, `\n/${LOCAL_SETTINGS}\n`);
}
