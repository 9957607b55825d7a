import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { CACHE, PROJECT, runTool } from './cache';
import { QUIET_SETTINGS } from './code-server';
import { startModelServer } from './model-server';
import { openEditor } from './open-editor';
import { withProgress } from './progress';
import { emptyEnvironment, withClaude } from './sandbox';
import { copyExample } from './tour/example';
import { exampleScript } from './tour/script';

const NOTICE = 'SCRIPTED TOUR: the real Claude CLI runs, but its replies are scripted. No model reads this code.';
const DURATION =
  'VS Code opens in about half a minute. The first start takes about three more, because it downloads what it needs.';
const MODEL = 'scripted-claude';
const PACE_MS = 700;
const vsix = path.join(PROJECT, 'plumbline.vsix');

async function tour(): Promise<void> {
  const folder = realpathSync(mkdtempSync(path.join(os.tmpdir(), 'plumbline-')));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  const project = path.join(folder, 'corner-shop');
  const server = await startModelServer(exampleScript(PACE_MS));
  const env = withClaude(emptyEnvironment(folder), server.url, project);
  copyExample(project, env, readFileSync(new URL('tour/welcome.md', import.meta.url), 'utf8'));

  console.log(`\n${NOTICE}\n\n$ plumbline review`);
  const cli = [path.join(PROJECT, 'dist/plumbline.cjs'), 'review', '--model', MODEL];
  const terminal = { TERM: process.env.TERM, NO_COLOR: process.env.NO_COLOR };
  const [code] = await once(
    spawn(process.execPath, cli, { cwd: project, env: { ...env, ...terminal }, stdio: 'inherit' }),
    'close',
  );
  if (code !== 1) throw new Error(`The example should fail its review with exit code 1, but the code was ${code}.`);
  console.log(`\n${NOTICE}\nFor a real review, run: npm start -- FOLDER\n`);

  const settings = {
    ...QUIET_SETTINGS,
    'window.title': 'Plumbline tour: all agent replies are scripted',
    'workbench.startupEditor': 'readme',
    'security.workspace.trust.enabled': false,
    'comments.openView': 'never',
    'plumbline.model': MODEL,
  };
  console.log('Starting VS Code…');
  // The profile holds a socket, whose path macOS limits to 103 characters, so it gets no folder of its own.
  await openEditor(project, { folder, vsix, env, settings }, ['--disable-workspace-trust']);
  await server.close();
}

async function main(given: string | undefined): Promise<void> {
  const folder = given && path.resolve(process.env.INIT_CWD ?? '.', given);
  if (folder && !statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new Error(`${folder} is not a folder.`);
  console.log(DURATION);
  withProgress('Building the extension…', () => runTool('npm', ['run', 'package'], PROJECT));
  if (!folder) return tour();
  await openEditor(folder, { folder: path.join(CACHE, 'profile'), vsix, env: process.env, settings: QUIET_SETTINGS });
}

// Exiting, unlike being killed, runs the handlers that stop the server and remove the copy.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit());
await main(process.argv[2]).catch((error: Error) => {
  console.error(error.message);
  process.exit(1);
});
