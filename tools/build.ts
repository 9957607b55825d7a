import { chmodSync, rmSync } from 'node:fs';
import path from 'node:path';
import * as esbuild from 'esbuild';
import svelte from 'esbuild-svelte';
import { PROJECT } from './cache';

const watch = process.argv.includes('--watch');

const shared: esbuild.BuildOptions = {
  absWorkingDir: PROJECT,
  bundle: true,
  minify: !watch,
  sourcemap: watch,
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

const builds: esbuild.BuildOptions[] = [
  { ...node, entryPoints: ['src/cli/main.ts'], outfile: 'dist/plumbline.cjs', banner: { js: '#!/usr/bin/env node' } },
  { ...node, entryPoints: ['src/extension/extension.ts'], outfile: 'dist/extension.cjs', external: ['vscode'] },
  {
    ...shared,
    entryPoints: { dashboard: 'webview-ui/dashboard/main.ts' },
    outdir: 'dist/webview',
    target: 'es2022',
    conditions: ['svelte', 'browser', 'production'],
    loader: { '.ttf': 'file' },
    plugins: [svelte({ compilerOptions: { css: 'external' } })],
  },
];

if (watch) {
  for (const options of builds) await (await esbuild.context(options)).watch();
  console.log('Watching for changes.');
} else {
  rmSync(path.join(PROJECT, 'dist'), { recursive: true, force: true });
  await Promise.all(builds.map((options) => esbuild.build(options)));
  chmodSync(path.join(PROJECT, 'dist/plumbline.cjs'), 0o755);
}
