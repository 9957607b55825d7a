import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';
import { splitLines } from '../src/core/text/lines';
import { Dice } from '../tools/dice';

const PACKAGES = fileURLToPath(new URL('../node_modules', import.meta.url));
const FILES_PER_PATTERN = 25;
const MIN_LINES = 40;
const MAX_LINES = 3000;
const MAX_LINE_LENGTH = 400;

/** Lines by path. */
export type Corpus = Map<string, string[]>;

/** The locator's constants were chosen on the first, and only checked on the second. */
export const CORPORA = {
  tuning: [
    'zod/src/v4/{core,classic}/*.ts',
    'eslint/lib/rules/*.js',
    'svelte/src/compiler/**/*.js',
    '@azure/msal-common/src/**/*.ts',
    'flatted/{python,php}/*.{py,php}',
  ],
  'held-out': [
    'ajv/lib/**/*.ts',
    'undici/lib/**/*.js',
    'cheerio/src/**/*.ts',
    'markdown-it/lib/**/*.mjs',
    '@azure/msal-browser/src/**/*.ts',
    'flatted/{golang,rust}/**/*.{go,rs}',
    '{@vscode/codicons/dist/codicon.css,fast-uri/.github/workflows/ci.yml}',
    'undici/docs/docs/api/D*.md',
  ],
};

/** Source of the pinned packages, read where it lies. Very short, very long and minified files are left out. */
export function readCorpus(patterns: string[]): Corpus {
  const dice = new Dice(1);
  return new Map(
    patterns.flatMap((pattern) =>
      dice
        .shuffled(globSync(pattern, { cwd: PACKAGES, dot: true }).sort())
        .map((file) => [file, splitLines(readFileSync(`${PACKAGES}/${file}`, 'utf8'))] as const)
        .filter(([, lines]) => lines.length >= MIN_LINES && lines.length <= MAX_LINES)
        .filter(([, lines]) => lines.every((line) => line.length <= MAX_LINE_LENGTH))
        .slice(0, FILES_PER_PATTERN),
    ),
  );
}
