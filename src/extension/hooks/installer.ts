import { workspace, type ExtensionContext } from 'vscode';
import { STOP_CHOICES, type HookOptions } from '../../core/hooks/entries';
import type { Installer } from '../../core/hooks/hook-command';
import { SECTION } from '../settings';

export const HOOK_SETTINGS = `${SECTION}.hooks`;

export function editorInstaller(context: ExtensionContext): Installer {
  return {
    env: { ...process.env },
    dist: context.asAbsolutePath('dist'),
    runtime: { path: process.execPath, kind: process.versions.electron ? 'electron' : 'editor-node' },
    platform: process.platform,
  };
}

/** The options that `counts`, as the settings have them. The others stay as they were installed. */
export function hookOptions(counts: (name: keyof HookOptions) => boolean = isSet): Partial<HookOptions> {
  const settings = workspace.getConfiguration(HOOK_SETTINGS);
  return {
    stop: counts('stop') ? STOP_CHOICES.find((choice) => choice === settings.get('stop')) : undefined,
    checkpointEdits: counts('checkpointEdits') ? settings.get('checkpointEdits') === true : undefined,
  };
}

function isSet(name: string): boolean {
  return workspace.getConfiguration(HOOK_SETTINGS).inspect(name)?.globalValue !== undefined;
}
