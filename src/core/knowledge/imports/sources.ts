import path from 'node:path';
import { skipReasonByName } from '../../git/skip-rules';

export type Language = 'typescript' | 'javascript' | 'python' | 'go' | 'java';

const LANGUAGES: [Language, RegExp][] = [
  ['typescript', /\.([cm]?ts|tsx)$/],
  ['javascript', /\.([cm]?js|jsx|vue|svelte)$/],
  ['python', /\.py$/],
  ['go', /\.go$/],
  ['java', /\.(java|kt)$/],
];

/** Undefined for a file whose imports Plumbline does not read. */
export function languageOf(file: string): Language | undefined {
  return skipReasonByName(file) ? undefined : LANGUAGES.find(([, ending]) => ending.test(file))?.[0];
}

/** Source code, also in a language whose imports are not read. */
export function isSource(file: string): boolean {
  return (
    !!languageOf(file) ||
    (/\.(cs|rb|php|rs|swift|scala|dart|ex|c|cc|cpp)$/.test(file) && !file.includes('node_modules/'))
  );
}

export function isTest(file: string): boolean {
  return (
    /(^|\/)(tests?|__tests__|__mocks__|e2e|cypress|fixtures|testdata)\//i.test(file) ||
    /^specs?\/|[._-](test|spec)\.\w+$|(^|\/)(test_[^/]*|tests|conftest)\.py$|[a-z](Tests?|IT)\.(java|kt)$/.test(file)
  );
}

/** '' for a file at the root. */
export function folderOf(file: string): string {
  return file.slice(0, Math.max(0, file.lastIndexOf('/')));
}

export function stemOf(file: string): string {
  return path.posix.basename(file).replace(/(?<=.)(\.d)?\.\w+$/, '');
}

/** What other code imports to use a file: the file, or in Go its folder. */
export function unitOf(file: string): string {
  return file.endsWith('.go') ? folderOf(file) : file;
}
