import { expect, it } from 'vitest';
import { model, setUp, useRealCli } from '../../support/plumbline';
import { EMPTY_ORDER, FIND_ONLY, INJECTION, NO_DIVES, SECURITY, shop } from '../review/shop';

it('imports, lists, dismisses, exports and reopens findings, with no agent', async () => {
  const file = (dimension, ...findings) => JSON.stringify([{ dimension, findings }]);
  const repository = shop().write({
    'security.json': file('security', { ...INJECTION, id: 'sec-001', line: 3 }),
    'quality.json': file(
      'quality',
      { ...INJECTION, id: 'qua-001', severity: 'high' },
      { ...EMPTY_ORDER, id: 'qua-002' },
    ),
    'broken.json': '[\n{"findings": [}\n',
  });
  const { json, run, server } = await setUp(model({}), repository);
  expect(await json('import', 'security.json', 'broken.json', 'quality.json')).toMatchObject({
    code: 2,
    json: {
      findings: [{ line: 22, sources: ['sec-001', 'qua-001'] }, { line: 23 }],
      problems: [{ file: 'broken.json', message: expect.stringContaining('line 2') }],
    },
  });

  repository.edit('orders.js', (text) => `// one more line\n${text}`);
  expect((await json('dismiss', 'qua-001', '--reason', 'Known.')).json.findings).toMatchObject([
    { id: 'sec-001', status: 'dismissed' },
  ]);
  expect((await run('findings')).stdout).toMatch(
    /^medium +An empty list.*\n +orders\.js:24 [^]*--all also lists 1 closed/,
  );
  expect((await json('findings', '--all')).json.findings).toMatchObject([
    { dismissal: { reason: 'Known.' } },
    { status: 'open' },
  ]);
  await run('reopen', 'sec-001');
  expect(JSON.parse((await run('findings', '--format', 'sarif')).stdout).runs[0].results).toHaveLength(2);
  expect((await run('findings', '--format', 'markdown')).stdout).toContain('orders.js:23');
  expect(server.requests).toEqual([]);
});

it('shows the latest run in status, and under its session when that is archived', async () => {
  const { json, run } = await setUp(model({ findings: { security: [INJECTION] } }), shop());
  expect((await run('status')).stdout).toContain('Latest run: none');
  const review = (await json(...FIND_ONLY)).json;
  expect(await json('status')).toMatchObject({
    code: 0,
    json: { run: { id: review.run, state: 'failed' }, counts: { critical: 1 }, sessions: [review.session] },
  });
  await run('sessions', 'archive', review.session);
  expect((await json('sessions')).json.sessions).toMatchObject([{ archived: true, runs: [{ id: review.run }] }]);
  await run('sessions', 'restore', review.session);
  expect((await run('sessions')).stdout).toContain(`${review.session} active\n  Review main\n  ${review.run} failed`);
});

it('says in doctor whether a review could start, and what is in the way', async () => {
  useRealCli();
  const { json, run, env } = await setUp(model({}), shop());
  const { code, json: diagnosis } = await json('doctor');
  expect([code, diagnosis.ready]).toEqual([0, true]);
  expect(diagnosis.agents[0]).toMatchObject({ state: 'ready', path: env.PLUMBLINE_CLAUDE });
  delete env.ANTHROPIC_API_KEY;
  expect(await run('doctor')).toMatchObject({ code: 1, stdout: expect.stringContaining('is not signed in') });
});

it("lets none of an agent's control characters reach the terminal", async () => {
  const noise = '\x1b[2J\x1b]0;title\x07\x9b31m\r\b\u202e';
  const noisy = (text) => `${text}${noise}`;
  const finding = Object.fromEntries(
    ['title', 'category', 'description', 'recommendation', 'impact', 'file', 'snippet'].map((name) => [
      name,
      noisy(name),
    ]),
  );
  const except = ({ step, turn }) => {
    if (step.startsWith('review/challenge')) return { status: 400, message: noisy('prompt is too long') };
    return turn === 0 && { text: noisy('Thinking'), tools: [{ name: 'Glob', input: { pattern: noisy('*') } }] };
  };
  const repository = shop().write({ 'name\x1b[31m.js': 'a\n' });
  const { run } = await setUp(model({ findings: { security: [{ ...finding, severity: 'low' }] }, except }), repository);

  const lines = [
    [...SECURITY, ...NO_DIVES, '--verbose'],
    ['review', '--dry-run'],
    ['status'],
    ['findings'],
    ['findings', '--json'],
    ['findings', '--format', 'sarif'],
    ['findings', '--format', 'markdown'],
  ];
  let printed = '';
  for (const line of lines) await run(...line).then(({ stdout, stderr }) => (printed += stdout + stderr));
  expect(printed).toContain('Thinking');
  expect(printed).toContain('Fix: recommendation');
  expect(printed.match(/(?!\n)[\p{Cc}\u202e]/gu)).toBeNull();
});
