import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { PROJECT } from './cache';
import { offlineListing } from './listing';

const LISTING = 'dist/listing.md';
const read = (file: string): string => readFileSync(path.join(PROJECT, file), 'utf8');

// Given a repository, vsce points the README's images and links there.
const { repository } = JSON.parse(read('package.json')) as { repository?: unknown };
writeFileSync(path.join(PROJECT, LISTING), repository ? read('README.md') : offlineListing(read('README.md')));

await createVSIX({
  cwd: PROJECT,
  packagePath: path.join(PROJECT, 'plumbline.vsix'),
  readmePath: LISTING,
  dependencies: false,
  allowMissingRepository: true,
});
