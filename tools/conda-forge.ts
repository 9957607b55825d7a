import path from 'node:path';
import which from 'which';
import { installOnce, isInstalled, runTool } from './cache';

/** Installs packages of conda-forge, and returns their prefix. Undefined where there is no micromamba. */
export function installFromCondaForge(name: string, ...specs: string[]): string | undefined {
  const spec = specs.join(' ');
  // A test's own PATH has no micromamba, yet it must get what was installed before it started.
  if (!isInstalled(name, spec) && !which.sync('micromamba', { nothrow: true })) return undefined;
  const folder = installOnce(name, spec, (target) => {
    const places = ['--root-prefix', path.join(target, 'mamba'), '--prefix', path.join(target, 'env')];
    const args = ['create', '--yes', ...places, '--override-channels', '-c', 'conda-forge', ...specs];
    runTool('micromamba', args, target, { MAMBA_REGISTER_ENVS: 'false' });
  });
  return path.join(folder, 'env');
}
