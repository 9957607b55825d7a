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

type Graph = Map<string, Set<string>>;

/** For each folder of the source, the folders beside it that its files import from. */
function folderGraph(imports: Graph): Graph {
  const graph: Graph = new Map();
  for (const [file, targets] of imports) {
    if (!/^(src|webview-ui)\//.test(file)) continue;
    for (const target of targets) {
      const [from, to] = [file, target].map((name) => name.split('/').slice(0, -1)) as [string[], string[]];
      const fork = from.findIndex((part, i) => part !== to[i]);
      if (fork === -1 || fork >= to.length) continue;
      const nameOf = (parts: string[]): string => `${parts.slice(0, fork + 1).join('/')}/`;
      graph.set(nameOf(from), (graph.get(nameOf(from)) ?? new Set<string>()).add(nameOf(to)));
    }
  }
  return graph;
}

function reportCycles(graph: Graph): void {
  const visited = new Set<string>();
  function visit(name: string, trail: string[]): void {
    if (trail.includes(name)) {
      console.error(`Import cycle: ${[...trail.slice(trail.indexOf(name)), name].join(' → ')}`);
      process.exitCode = 1;
    } else if (!visited.has(name)) {
      visited.add(name);
      for (const imported of graph.get(name) ?? []) visit(imported, [...trail, name]);
    }
  }
  for (const name of graph.keys()) visit(name, []);
}

const imports: Graph = new Map([...files].map((file) => [file, new Set(importsOf(file))]));
reportCycles(imports);
reportCycles(folderGraph(imports));
