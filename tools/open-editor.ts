import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import spawn from 'cross-spawn';
import which from 'which';
import { prepareProfile, startCodeServer, type Profile } from './code-server';

const MAC_LAUNCHER = '/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code';

/** All that a desktop window needs from the user's own environment. */
export function screenVariables(): NodeJS.ProcessEnv {
  const names = ['DISPLAY', 'WAYLAND_DISPLAY', 'XAUTHORITY', 'XDG_RUNTIME_DIR'];
  return Object.fromEntries(names.map((name) => [name, process.env[name]]));
}

function desktopLauncher(): string | null {
  const hasScreen = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  return hasScreen ? (which.sync('code', { nothrow: true }) ?? which.sync(MAC_LAUNCHER, { nothrow: true })) : null;
}

/** Opens a folder with the extension, in a profile apart from the user's own. Resolves when a desktop window closes. */
export async function openEditor(folder: string, profile: Profile, flags: string[] = []): Promise<void> {
  const desktop = desktopLauncher();
  if (desktop) {
    const env = { ...profile.env, ...screenVariables() };
    const args = prepareProfile(profile);
    const installed = spawn.sync(desktop, [...args, '--install-extension', profile.vsix, '--force'], {
      env,
      stdio: 'inherit',
    });
    if (installed.status !== 0) throw new Error('VS Code could not install the extension.');
    console.log('Opening VS Code. Close its window, or press Ctrl+C, to stop.');
    await once(
      spawn(desktop, [...args, ...flags, '--use-inmemory-secretstorage', '--new-window', '--wait', folder], {
        env,
        stdio: 'inherit',
      }),
      'close',
    );
    return;
  }
  if (process.platform !== 'linux')
    throw new Error(`VS Code was not found. Install it, then install ${profile.vsix} in it.`);
  const password = randomBytes(12).toString('hex');
  const { origin } = await startCodeServer(profile, { password, flags: [...flags, folder] });
  console.log(
    `VS Code is at ${origin}/?folder=${encodeURIComponent(folder)}\nPassword: ${password}\nPress Ctrl+C to stop.`,
  );
  await new Promise(() => undefined);
}
