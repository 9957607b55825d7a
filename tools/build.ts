import { chmodSync } from 'node:fs';
import path from 'node:path';
import * as esbuild from 'esbuild';
import svelte from 'esbuild-svelte';
import { globSync } from 'tinyglobby';
import { PROJECT } from './cache';
import { writeConfigSchema } from './config-schema';
import { writeNotices } from './notices';
import { rebuildOnChange } from './watch';

const watch = process.argv.includes('--watch');

const shared: esbuild.BuildOptions = {
  absWorkingDir: PROJECT,
  bundle: true,
  minify: !watch,
  sourcemap: watch,
  metafile: true,
  logLevel: 'warning',
};

const node: esbuild.BuildOptions = {
  ...shared,
  platform: 'node',
  target: 'node20',
  // jsonc-parser's CommonJS build loads its parts in a way that no bundler can follow.
  mainFields: ['module', 'main'],
  loader: { '.md': 'text' },
  // fdir hands this to createRequire, which takes a path as well.
  define: { 'import.meta.url': '__filename' },
};

/** For the hook, where loading `os` unused and copying `path` for each file that imports it would take a tenth. */
const LEAN_MODULES: Record<string, string> = {
  'node:path': 'export default require("path");',
  'node:os': 'export const hostname = () => require("os").hostname(), homedir = () => require("os").homedir();',
};

const lean: esbuild.Plugin = {
  name: 'lean',
  setup(build) {
    build.onResolve({ filter: /^node:/ }, ({ path }) => (path in LEAN_MODULES ? { path, namespace: 'lean' } : null));
    build.onLoad({ filter: /./, namespace: 'lean' }, ({ path }) => ({ contents: LEAN_MODULES[path] }));
  },
};

async function buildAll(): Promise<void> {
  const turn = await esbuild.build({
    ...node,
    entryPoints: ['src/cli/turn-hooks.ts'],
    write: false,
    sourcemap: false,
    plugins: [lean],
  });
  const program = JSON.stringify(`(function (require) {${turn.outputFiles[0]!.text}})`);
  writeNotices([turn, ...(await Promise.all(bundles(program).map((options) => esbuild.build(options))))]);
  chmodSync(path.join(PROJECT, 'dist/plumbline.cjs'), 0o755);
}

const bundles = (TURN_PROGRAM: string): esbuild.BuildOptions[] => [
  { ...node, entryPoints: ['src/cli/main.ts'], outfile: 'dist/plumbline.cjs', banner: { js: '#!/usr/bin/env node' } },
  // Apart from the command, because Claude Code starts it for every prompt.
  { ...node, entryPoints: ['src/cli/hook.ts'], outfile: 'dist/hook.cjs', plugins: [lean], define: { TURN_PROGRAM } },
  // Apart from the extension, because VS Code loads it in every window.
  { ...node, entryPoints: ['src/extension/entry/entry.ts'], outfile: 'dist/entry.cjs', external: ['vscode'] },
  { ...node, entryPoints: ['src/extension/extension.ts'], outfile: 'dist/extension.cjs', external: ['vscode'] },
  {
    ...shared,
    entryPoints: Object.fromEntries(
      globSync('webview-ui/*/main.ts', { cwd: PROJECT }).map((file) => [file.split('/')[1], file]),
    ),
    outdir: 'dist/webview',
    target: 'es2022',
    conditions: ['svelte', 'browser', 'production'],
    loader: { '.ttf': 'file' },
    assetNames: '[name]',
    plugins: [svelte({ compilerOptions: { css: 'external' } })],
  },
];

writeConfigSchema();
if (watch) rebuildOnChange(buildAll);
else await buildAll();
