import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { latestFixture, unarchive } from '../../../tools/fixture/archive';
import { builtCli, model, setUp, useRealCli } from '../../support/plumbline';
import { onTerminal } from '../../support/terminal';
import { FIND_ONLY, INJECTION, shop } from '../review/shop';

// eslint-disable-next-line no-control-regex -- finding them is the point
const [COLOUR, CONTROL] = [/\x1b\[[\d;]*m/, /[\x00-\x08\x0b-\x1f]/];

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

describe.skipIf(process.platform !== 'linux')('output', () => {
  it('has colour and live progress on a terminal, and only the progress with NO_COLOR', async () => {
    const { env } = await setUp(model({ findings: { security: [INJECTION] } }));
    const [usual, colourless] = await Promise.all(
      [{}, { NO_COLOR: '1' }].map((more) => onTerminal(FIND_ONLY, shop().root, { ...env, ...more })),
    );
    for (const output of [usual, colourless]) expect(output).toMatch(/0 of 1 steps done[^]*orders\.js:22/);
    expect([usual, colourless].map((output) => COLOUR.test(output))).toEqual([true, false]);
  });

  it('of every command is plain in a pipe, and has no colour with NO_COLOR', { timeout: 600_000 }, async () => {
    useRealCli();
    const [piped, shown] = [await setUp(), await setUp()];
    for (const { repository, env } of [piped, shown]) {
      unarchive(latestFixture(), repository.root, env);
      // A workflow then ends at once, with its reason.
      env.PLUMBLINE_CLAUDE = env.PLUMBLINE_CODEX;
    }
    for (const [line, help] of helps) {
      const required = help.split('\n')[0].match(/<.*?>/g) ?? [];
      const args = [...line.split(' ').filter(Boolean), ...required.map(() => 'refunds')];
      const [{ stdout, stderr }, terminal] = await Promise.all([
        piped.run(...args),
        onTerminal(args, shown.repository.root, { ...shown.env, NO_COLOR: '1' }),
      ]);
      expect(stdout + stderr, line).not.toMatch(CONTROL);
      expect(terminal, line).not.toMatch(COLOUR);
      expect(Boolean(terminal.trim()), line).toBe(Boolean((stdout + stderr).trim()));
    }
  });
});
