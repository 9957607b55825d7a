import path from 'node:path';
import which from 'which';
import { CACHE, installPackage, requirePrograms } from './cache';
import { installFromCondaForge } from './conda-forge';
import type { Environment } from './sandbox';

/** The `node_modules` that holds Vitest. */
export function pinnedVitest(): string {
  return installPackage('vitest', 'vitest@3.2.4');
}

/** The `node_modules` that holds Jest. */
export function pinnedJest(): string {
  return installPackage('jest', 'jest@30.5.2');
}

/** The folder that holds `pytest`. */
function pinnedPytest(): string {
  return fromCondaForge('pytest', ['pytest=9.1.1', 'python=3.12']) ?? fromDebian('pytest', 'python3-pytest');
}

/** The folder that holds `go`. This build of it needs no C compiler. */
function pinnedGo(): string {
  return fromCondaForge('go', ['go-nocgo=1.26.3']) ?? fromDebian('go', 'golang-go');
}

/** A sandbox's environment, with pytest and Go in it. Go downloads nothing, and compiles its own library only once. */
export function withPytestAndGo(env: Environment): Environment {
  const [own, ...system] = (env.PATH ?? '').split(path.delimiter);
  return {
    ...env,
    PATH: [own, pinnedPytest(), pinnedGo(), ...system].join(path.delimiter),
    GOCACHE: path.join(CACHE, 'go-build'),
    GOPROXY: 'off',
    GOTOOLCHAIN: 'local',
  };
}

function fromCondaForge(name: string, specs: string[]): string | undefined {
  const prefix = installFromCondaForge(name, ...specs);
  return prefix && path.join(prefix, 'bin');
}

function fromDebian(program: string, debianPackage: string): string {
  requirePrograms([program], { [program]: debianPackage });
  return path.dirname(which.sync(program));
}
