import path from 'node:path';
import { chunk, groupBy } from '../../collections';
import { ancestorsOf } from '../../git/objects';
import type { Source } from '../../git/source';
import type { DocumentPlace } from '../model';
import { scriptResolver } from './script-modules';
import { folderOf, languageOf, stemOf } from './sources';
import { statementsOf, type ImportStatement } from './statements';

const FILES_PER_READ = 500;
const MANIFEST = /(^|\/)(package\.json|[jt]sconfig(\.\w+)?\.json|go\.mod)$/;

/** One file's use of another part of the repository. */
export interface Import extends DocumentPlace {
  /** A file, or the folder of a package. */
  target: string;
  names: string[];
}

type Resolve = (from: string, statement: ImportStatement) => Pick<Import, 'target' | 'names'>[];

/** What these files import from the repository itself, in TypeScript, JavaScript, Python, Go, Java and Kotlin. */
export async function readImports(source: Source, files: string[]): Promise<Import[]> {
  const all = (await source.list()).filter((file) => !file.includes('node_modules/'));
  const manifests = await source.read(all.filter((file) => MANIFEST.test(file)));
  const inScript = scriptResolver(new Set(all.filter(languageOf)), manifests);
  const script: Resolve = (from, { module, names }) => found(inScript(from, module), names);
  const resolvers = {
    typescript: script,
    javascript: script,
    python: pythonResolver(all),
    go: goResolver(manifests),
    java: javaResolver(all),
  };
  const imports: Import[] = [];
  for (const some of chunk(files.filter(languageOf), FILES_PER_READ)) {
    for (const [file, content] of await source.read(some)) {
      const [language, text] = [languageOf(file)!, content.replace(/\r\n?/g, '\n')];
      let [line, counted] = [1, 0];
      for (const statement of statementsOf(language, text)) {
        for (; counted < statement.offset; counted++) if (text[counted] === '\n') line++;
        imports.push(...resolvers[language](file, statement).map((used) => ({ ...used, file, line })));
      }
    }
  }
  return imports;
}

function found(target: string | undefined, names: string[]): ReturnType<Resolve> {
  return target ? [{ target, names }] : [];
}

function pythonResolver(all: string[]): Resolve {
  const files = new Set(all.filter((file) => file.endsWith('.py')));
  const isPackage = (folder: string): boolean => folder !== '' && files.has(`${folder}/__init__.py`);
  const packages = [...files].filter((file) => stemOf(file) === '__init__').map(folderOf);
  const topPackages = groupBy(
    packages.filter((folder) => !isPackage(folderOf(folder))),
    (folder) => path.posix.basename(folder),
  );
  const moduleAt = (stem: string): string | undefined =>
    [`${stem}.py`, `${stem}/__init__.py`].find((file) => files.has(file));
  return (from, { module, names }) => {
    const dots = /^\.*/.exec(module)![0].length;
    const parts = module.slice(dots).split('.');
    const bases = dots
      ? [path.posix.join(from, '../'.repeat(dots))]
      : [
          ...ancestorsOf(from)
            .filter((folder) => !isPackage(folder))
            .reverse(),
          '',
          'src',
          ...(topPackages.get(parts[0]!) ?? []).map(folderOf),
        ];
    for (const stem of bases.map((base) => path.posix.join(base, ...parts).replace(/\/$/, ''))) {
      // In `from shop import orders`, the name may be a module itself.
      const inner = (name: string): string | undefined => moduleAt(path.posix.join(stem, name));
      const members = names.filter((name) => !inner(name));
      const used = [
        ...names.flatMap((name) => found(inner(name), [])),
        ...(members.length || !names.length ? found(moduleAt(stem), members) : []),
      ];
      if (used.length) return used;
    }
    return [];
  };
}

function goResolver(manifests: Map<string, string>): Resolve {
  const modules = [...manifests]
    .flatMap(([file, text]) => {
      const name = file.endsWith('go.mod') && /^module\s+"?([^\s"]+)/m.exec(text)?.[1];
      return name ? [{ name, folder: folderOf(file) }] : [];
    })
    .sort((a, b) => b.name.length - a.name.length);
  return (_, { module, names }) => {
    const own = modules.find(({ name }) => `${module}/`.startsWith(`${name}/`));
    return found(own && path.posix.join(own.folder, module.slice(own.name.length)).replace(/^[./]$|^\//, ''), names);
  };
}

function javaResolver(all: string[]): Resolve {
  const files = all.filter((file) => /\.(java|kt)$/.test(file));
  const byName = groupBy(new Set([...files, ...files.map(folderOf)]), stemOf);
  return (_, { module }) => {
    const parts = module.split('.');
    // A member or an inner class lies in the file of its outer class.
    const outer = parts.findIndex((part) => /^[A-Z]/.test(part));
    const named = outer === -1 ? parts : parts.slice(0, outer + 1);
    const target = byName
      .get(named.at(-1)!)
      ?.find((entry) => `/${entry.replace(/\.(java|kt)$/, '')}`.endsWith(`/${named.join('/')}`));
    return found(target, outer === -1 ? [] : [parts[outer]!]);
  };
}
