import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { BuildResult } from 'esbuild';
import { PROJECT } from './cache';

const RULE = '-'.repeat(100);

/** Writes the licence of every package that has a byte in a bundle. The builds need `metafile: true`. */
export function writeNotices(builds: BuildResult[]): void {
  const inputs = builds.flatMap(({ metafile }) =>
    Object.values(metafile!.outputs).flatMap((output) => Object.entries(output.inputs)),
  );
  const folders = inputs.flatMap(
    ([file, { bytesInOutput }]) => (bytesInOutput > 0 && /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0]) || [],
  );
  const notices = [...new Set([...new Set(folders)].map((folder) => noticeOf(path.resolve(PROJECT, folder))))].sort();
  const opening = 'Plumbline includes the following software, each under its own licence.';
  writeFileSync(path.join(PROJECT, 'dist/THIRD-PARTY-NOTICES.txt'), `${[opening, ...notices].join(`\n\n${RULE}\n`)}\n`);
}

function noticeOf(folder: string): string {
  const read = (name: string): string => readFileSync(path.join(folder, name), 'utf8').replaceAll('\r', '').trim();
  const { name, version, license, author } = JSON.parse(read('package.json')) as {
    name: string;
    version: string;
    license?: string;
    author?: string | { name: string };
  };
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice|copying)/i.test(file))
    .sort()
    .map(read);
  if (!license && !texts.length) throw new Error(`${name} is bundled, but names no licence.`);
  const by = typeof author === 'object' ? author.name : author;
  const body = texts.length
    ? texts
    : [`${by ? `By ${by}. ` : ''}Its package names this licence, and holds no text of it.`];
  return [`${name} ${version}${license ? ` (${license})` : ''}`, ...body].join('\n\n');
}
