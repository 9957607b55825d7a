import { beforeAll, expect, it } from 'vitest';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { builtCli } from '../../support/plumbline';

/** By command line, such as `sessions new`. */
const helps = new Map<string, string>();

/** The rows of one section of a help text, each as its term and its description. */
function entriesOf(help: string, section: string) {
  const block = new RegExp(`^${section}:\\n((?:  .*\\n)+)`, 'm').exec(help)?.[1] ?? '';
  return [...block.matchAll(/^ {2}(\S.*?)(?: {2,}(\S.*))?$/gm)].map(([, term, description]) => ({ term, description }));
}

async function readHelp(words: string[]) {
  const { stdout } = await promisify(execFile)(process.execPath, [builtCli(), ...words, '--help']);
  helps.set(words.join(' '), stdout);
  for (const { term } of entriesOf(stdout, 'Commands'))
    if (!term.startsWith('help')) await readHelp([...words, /^[\w-]+/.exec(term)[0]]);
}

beforeAll(() => readHelp([]));

it('explains every command, argument and option', () => {
  expect([...helps.keys()]).toEqual(expect.arrayContaining(['review', 'join', 'sessions new']));
  const unexplained = [...helps].flatMap(([line, help]) => {
    const [usage, description] = help.split('\n\n');
    const entries = ['Arguments', 'Options', 'Commands'].flatMap((section) => entriesOf(help, section));
    const named = usage.match(/(?<=[<[])(?!options|command\])[\w-]+/g) ?? [];
    return [
      ...(/^\w+:\n/.test(description) ? ['itself'] : []),
      ...named.filter((name) => !entries.some(({ term }) => term === name)),
      ...entries.filter((entry) => !entry.description).map(({ term }) => term),
    ].map((what) => `${line}: ${what}`);
  });
  expect(unexplained).toEqual([]);
});

it('fits its help in 80 columns', () => {
  const rows = [...helps].flatMap(([line, help]) => help.split('\n').map((row) => [line, row]));
  expect(rows.filter(([, row]) => row.length > 80)).toEqual([]);
});
