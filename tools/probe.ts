import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { bundleHostSuite } from './host-suite';

/** Writes the extension `probe.<name>` into `folder`, and returns its own folder. */
export function writeExtension(folder: string, name: string, code: string, activationEvents: string[] = []): string {
  const home = path.join(folder, `probe.${name}-1.0.0`);
  const manifest = {
    name,
    publisher: 'probe',
    version: '1.0.0',
    engines: { vscode: '^1.100.0' },
    main: 'main.cjs',
    activationEvents,
    capabilities: { untrustedWorkspaces: { supported: true } },
  };
  mkdirSync(home, { recursive: true });
  writeFileSync(path.join(home, 'package.json'), JSON.stringify(manifest));
  writeFileSync(path.join(home, 'main.cjs'), code);
  return home;
}

export interface Probe {
  extension: string;
  /** What its `run` resolved with in the window that was opened last. `meanwhile` is called until then. */
  result(meanwhile?: () => Promise<unknown>): Promise<unknown>;
}

/**
 * An extension that calls a module's `run` in every window, beside the installed Plumbline. A suite given to VS Code as
 * its tests would not do: for those it trusts every folder, and loads Plumbline from the checkout.
 */
export function writeProbe(entry: string, folder: string): Probe {
  const suite = bundleHostSuite(entry, folder);
  const ended = path.join(folder, 'ended');
  const code = `exports.activate = () => void require(${JSON.stringify(suite.file)}).run()
    .then(() => require('node:fs').writeFileSync(${JSON.stringify(ended)}, ''));`;
  return {
    extension: writeExtension(folder, 'runner', code, ['onStartupFinished']),
    result: async (meanwhile) => {
      for (const deadline = Date.now() + 500_000; !existsSync(ended); await sleep(50)) {
        if (Date.now() > deadline) throw new Error(`${entry} did not end.`);
        await meanwhile?.();
      }
      rmSync(ended);
      return suite.result();
    },
  };
}
