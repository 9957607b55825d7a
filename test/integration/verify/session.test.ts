import { expect, it } from 'vitest';
import { SETTINGS } from '../../support/domains';
import { ASKED, blockingLines, library, P2, SESSIONS, setUpLibrary, WRONG } from './library';

const FOLDER = `${SESSIONS}/20260101-0900`;
const block = (name: string, body: string) => `<!-- ECW:${name}:START -->\n${body}\n<!-- ECW:${name}:END -->\n`;

it.each([
  [
    'A',
    'session-state.md',
    `# ECW Session State\n\n${block('STATUS', '- **Risk Level**: P2\n- **Next**: TBD\n- **Own**:  kept ')}\nMy notes.\n${block('MODE', '- **Working Mode**: planning')}`,
    /\| verify\/round 1 \| claude \|/,
  ],
  [
    'B',
    'session-state.md',
    `# ECW Session State\n\n${block('STATUS', 'risk_level: P2 # rated by hand\nnext: TBD\nown:   [a,b]')}\nMy notes.\n${block('MODE', 'working_mode: planning')}`,
    /agent: "?verify\/round 1/,
  ],
  [
    'C',
    'session-state.json',
    '{\n\t"risk_level": "P2",\n\t"next": "TBD",\n\t"working_mode": "planning",\n\t"own": [1,2],\n\t"routing": []\n}\n',
    /"verify\/round 1"/,
  ],
])('sets the mode, the next step and the ledger in generation %s, and leaves the rest', async (_, name, state, row) => {
  const repository = library(WRONG, { [SETTINGS]: 'project:\n  output_language: en\n' }).write({
    [`${FOLDER}/${name}`]: state,
    [`${FOLDER}/requirements-summary.md`]: '- A fine is 25 cents a day.\n',
    [`${FOLDER}/impl-verify-findings.md`]: 'An earlier report.\n',
  });
  const { verify, report } = await setUpLibrary(repository);

  expect(await verify()).toMatchObject({ code: 1, risk: 'P2', report: `${FOLDER}/impl-verify-findings.md` });

  const kept = state
    .replace('TBD', 'impl-verify')
    .replace('planning', 'verification')
    .replace(/\n}\n$/, '');
  expect(repository.read(`${FOLDER}/${name}`).slice(0, kept.length)).toBe(kept);
  expect(repository.read(`${FOLDER}/${name}`).slice(kept.length)).toMatch(row);
  expect(report()).toMatch(/^An earlier report\.\n/);
  expect(blockingLines(report())).toEqual([expect.stringContaining('R1 deviates')]);
});

it('writes the report in Chinese, and tells the agent to', async () => {
  const repository = library(WRONG, { [SETTINGS]: 'project:\n  output_language: zh-CN\n' });
  const { verify, report, promptOf } = await setUpLibrary(repository);

  await verify(...P2);

  expect(report()).toMatch(/# 实现验证[^]*\| 严重程度 \|[^]*\| 有偏差 \|[^]*结果: \*\*未通过/);
  expect(blockingLines(report())).toHaveLength(1);
  expect(promptOf('verify/round 1')).toMatch(/Chinese|zh-CN/);
});

it('leaves no untracked file in a project that does not use ECW', async () => {
  const { verify, repository, report } = await setUpLibrary();
  const before = repository.git('status', '--porcelain');
  await verify(...ASKED, '--risk', 'P3');
  expect(report()).toContain('A change of risk P3 is not verified.');
  expect(repository.git('status', '--porcelain')).toBe(before);
});
