import { readFileSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import ts from 'typescript';
import { PROJECT } from './cache';

// knip's own check passes over imports of types, which tie two files together just as well.
const files = new Set(globSync('{src,webview-ui,tools,bench,test}/**/*.{ts,svelte}', { cwd: PROJECT }));

function importsOf(file: string): string[] {
  const text = readFileSync(path.join(PROJECT, file), 'utf8');
  const code = file.endsWith('.svelte')
    ? (text.match(/(?<=<script[^>]*>)[^]*?(?=<\/script>)/g) ?? []).join('\n')
    : text;
  return ts.preProcessFile(code).importedFiles.flatMap(({ fileName }) => {
    if (!fileName.startsWith('.')) return [];
    const target = path.posix.join(path.posix.dirname(file), fileName);
    return [target, `${target}.ts`, `${target}/index.ts`].find((name) => files.has(name)) ?? [];
  });
}

const visited = new Set<string>();

function visit(file: string, trail: string[]): void {
  if (trail.includes(file)) {
    console.error(`Import cycle: ${[...trail.slice(trail.indexOf(file)), file].join(' → ')}`);
    process.exitCode = 1;
  } else if (!visited.has(file)) {
    visited.add(file);
    for (const imported of new Set(importsOf(file))) visit(imported, [...trail, file]);
  }
}

for (const file of files) visit(file, []);
