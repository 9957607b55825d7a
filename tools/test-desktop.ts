import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { downloadAndUnzipVSCode, runTests } from '@vscode/test-electron';
import { CACHE, PROJECT } from './cache';
import { prepareProfile, QUIET_SETTINGS } from './code-server';
import { bundleHostSuite } from './host-suite';
import { startModelServer } from './model-server';
import { screenVariables } from './open-editor';
import { emptyEnvironment, withClaude } from './sandbox';
import { copyExample } from './tour/example';
import { exampleScript } from './tour/script';

const vscodeExecutablePath = await downloadAndUnzipVSCode({ cachePath: path.join(CACHE, 'desktop') });
const folder = realpathSync(mkdtempSync(path.join(os.tmpdir(), 'plumbline-')));
const server = await startModelServer(exampleScript());
try {
  const project = path.join(folder, 'corner-shop');
  const env = withClaude(emptyEnvironment(folder), server.url);
  copyExample(project, env);
  const suite = bundleHostSuite('test/host/suite.ts', folder);
  const inherited = Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined]));
  await runTests({
    vscodeExecutablePath,
    extensionDevelopmentPath: PROJECT,
    extensionTestsPath: suite.file,
    // VSCODE_CLI keeps VS Code from taking its environment from the user's login shell.
    extensionTestsEnv: { ...inherited, ...env, ...screenVariables(), VSCODE_CLI: '1' },
    launchArgs: [project, ...prepareProfile({ folder, settings: QUIET_SETTINGS }), '--use-inmemory-secretstorage'],
  });
  const passed = suite.result() as string[];
  console.log(`${passed.map((name) => `✓ ${name}\n`).join('')}${passed.length} passed`);
} finally {
  await server.close();
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
