import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { PROJECT } from './cache';
import { offlineListing } from './listing';

/** vsce walks all of its folder before it reads .vscodeignore, and .cache is large. So it gets a copy of these alone. */
const PACKED_FROM = ['package.json', '.vscodeignore', 'LICENSE', 'dist', 'docs/images', 'media'];
const LISTING = 'dist/listing.md';
const read = (file: string): string => readFileSync(path.join(PROJECT, file), 'utf8');

// Given a repository, vsce points the README's images and links there.
const { repository } = JSON.parse(read('package.json')) as { repository?: unknown };
writeFileSync(path.join(PROJECT, LISTING), repository ? read('README.md') : offlineListing(read('README.md')));

const folder = mkdtempSync(path.join(os.tmpdir(), 'plumbline-package-'));
try {
  for (const name of PACKED_FROM) cpSync(path.join(PROJECT, name), path.join(folder, name), { recursive: true });
  await createVSIX({
    cwd: folder,
    packagePath: path.join(PROJECT, 'plumbline.vsix'),
    readmePath: LISTING,
    dependencies: false,
    allowMissingRepository: true,
  });
} finally {
  rmSync(folder, { recursive: true, force: true });
}
