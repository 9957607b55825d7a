import { workspace, type ConfigurationChangeEvent } from 'vscode';
import { copyProgram, isProgramOlder } from '../../core/hooks/copy-program';
import { installHooks, upgradeHooks } from '../../core/hooks/install';
import type { SettingsScope } from '../../core/hooks/settings-file';
import { hooksStatus } from '../../core/hooks/status';
import type { Services } from '../feature';
import { notify } from '../messages';
import { editorInstaller, HOOK_SETTINGS, hookOptions } from './installer';

/** After an update of the extension or the editor. Starts no process until the user asks. */
export async function keepHooksCurrent(
  { context, repositories }: Services,
  repair: (root: string, scope: SettingsScope) => Promise<void>,
): Promise<void> {
  const { dist, env } = editorInstaller(context);
  if (await isProgramOlder(env)) await copyProgram(dist, env);
  await repositories.ready;
  if (!workspace.isTrusted) return;
  for (const { root } of repositories.all) {
    await upgradeHooks(root, env);
    // A team's file may have the hooks although this user has never wanted them.
    const { installations } = await hooksStatus(root, env);
    const broken = installations.find(({ scope, faults }) => scope !== 'project' && faults.some(isMissingFile));
    if (broken)
      return notify('warning', `Plumbline's Claude Code hooks cannot run: ${broken.faults[0]}.`, {
        Repair: () => repair(root, broken.scope),
      });
  }
}

function isMissingFile(fault: string): boolean {
  return fault.endsWith(' is missing');
}

/** A hook cannot read the editor's settings, so they are written into its entry. The team's file is left alone. */
export async function followSettings(
  { context, repositories }: Services,
  change: ConfigurationChangeEvent,
): Promise<void> {
  if (!change.affectsConfiguration(HOOK_SETTINGS) || !workspace.isTrusted) return;
  const installer = editorInstaller(context);
  const options = hookOptions((name) => change.affectsConfiguration(`${HOOK_SETTINGS}.${name}`));
  for (const { root } of repositories.all) {
    for (const { scope } of (await hooksStatus(root, installer.env)).installations)
      if (scope !== 'project') await installHooks(root, scope, installer, options);
  }
}
