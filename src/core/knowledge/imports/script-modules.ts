import path from 'node:path';
import { parse } from 'jsonc-parser';
import * as z from 'zod';
import { folderOf } from './sources';

const { join, basename } = path.posix;
const EXTENSIONS = ['.ts', '.tsx', '.js', '.jsx', '.mts', '.mjs', '.cts', '.cjs', '.d.ts', '.vue', '.svelte'];
const ENDINGS = ['', ...EXTENSIONS, ...EXTENSIONS.map((extension) => `/index${extension}`)];

const manifest = z.object({
  name: z.string().optional(),
  compilerOptions: z
    .object({ baseUrl: z.string(), paths: z.record(z.string(), z.array(z.string())) })
    .partial()
    .optional(),
});

interface Alias {
  /** The folder in which it holds. */
  scope: string;
  prefix: string;
  targets: string[];
}

/** Finds the file that a JavaScript or TypeScript import means: by path, by an alias of tsconfig, or in a workspace. */
export function scriptResolver(
  files: Set<string>,
  manifests: Map<string, string>,
): (from: string, module: string) => string | undefined {
  const packages = new Map<string, string>();
  const aliases: Alias[] = [];
  for (const [file, text] of manifests) {
    if (!file.endsWith('.json')) continue;
    const { name, compilerOptions: { baseUrl, paths = {} } = {} } = manifest.safeParse(parse(text)).data ?? {};
    const scope = folderOf(file);
    if (name && basename(file) === 'package.json') packages.set(name, scope);
    for (const [pattern, targets] of Object.entries({ ...paths, ...(baseUrl && !paths['*'] && { '*': ['*'] }) }))
      aliases.push({ scope, prefix: pattern, targets: targets.map((target) => join(scope, baseUrl ?? '', target)) });
  }
  aliases.sort((a, b) => b.scope.length - a.scope.length);

  const first = (candidates: string[]): string | undefined => {
    // TypeScript names its own files by what they compile to.
    for (const stem of candidates.flatMap((candidate) => [candidate, candidate.replace(/\.[cm]?jsx?$/, '')]))
      for (const ending of ENDINGS) if (files.has(join(stem + ending))) return join(stem + ending);
    return undefined;
  };
  return (from, module) => {
    if (module.startsWith('.')) return first([join(folderOf(from), module)]);
    const aliased = aliases.flatMap(({ scope, prefix, targets }) => {
      const [start = '', end] = prefix.split('*');
      const applies =
        (!scope || from.startsWith(`${scope}/`)) && (end === undefined ? module === start : module.startsWith(start));
      return applies ? targets.map((target) => target.replace('*', () => module.slice(start.length))) : [];
    });
    const [, name = '', below = ''] = /^((?:@[^/]+\/)?[^/]+)\/?(?:(?:dist|lib)\/)?(.*)$/.exec(module) ?? [];
    const folder = packages.get(name);
    if (folder === undefined) return first(aliased);
    return (
      first([...aliased, ...['src', 'lib', '.'].map((inner) => join(folder, inner, below))]) ?? (folder || undefined)
    );
  };
}
