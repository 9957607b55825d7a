import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { DIMENSIONS } from '../../../src/core/config/review-settings';
import { model, setUp, until, useRealCli } from '../../support/plumbline';
import { numberedLines, Repository } from '../../support/repository';
import { EMPTY_ORDER, FIND_ONLY, INJECTION, kindsOf, ledgerOf, NO_DIVES, SESSION, shop } from './shop';

const REVIEW = `${SESSION}/.review`;

it('reviews in seven dimensions, and leaves the JSON, the ledger and the folder that scripts depend on', async () => {
  useRealCli();
  const twin = { ...INJECTION, title: 'The order id allows SQL injection', severity: 'high', line: 3 };
  const answer = model({ findings: { security: [INJECTION], quality: [twin, EMPTY_ORDER] } });
  const repository = shop().write({ 'yarn.lock': 'x\n' });
  let live;
  const { json } = await setUp(async (request) => {
    const file = `${REVIEW}/review-progress.json`;
    const progress = () => existsSync(repository.path(file)) && repository.json(file);
    const untilCompleted = (count) =>
      until(() => progress() && progress().progress.parallel_review.completed === count && progress());
    // A finding keeps the id of the reviewer who answered first.
    if (request.step === 'review/find quality') await untilCompleted(5);
    if (request.step === 'review/find performance') live = await untilCompleted(6);
    return answer(request);
  }, repository);

  const { code, json: result, stderr } = await json('review');
  expect({ code, ...result }).toMatchObject({
    code: 1,
    outcome: 'failed',
    findings: [
      { title: INJECTION.title, severity: 'critical', file: 'orders.js', line: 22, status: 'open' },
      { title: EMPTY_ORDER.title, severity: 'medium', line: 23, challenge: { verdict: 'confirmed' } },
    ],
    coverage: { reviewed: ['orders.js'], skipped: [{ file: 'yarn.lock', reason: 'lock file' }], failed: [] },
    usage: { calls: 9, outputTokens: 180 },
  });
  const { id, sources } = result.findings[0];
  expect(sources).toEqual([id, expect.stringMatching(/^qua-/)]);
  expect(stderr).toMatch(/^Using .*\nReviewing uncommitted changes: 1 file, 4 changed lines\. 7 calls/);
  expect(live).toMatchObject({ phase: 'parallel', progress: { parallel_review: { total: 7, in_progress: 1 } } });

  const ledger = ledgerOf(repository, result.run);
  expect(kindsOf(ledger.map(({ step }) => step))).toEqual([
    'challenge',
    'deep-dive',
    ...DIMENSIONS.map((name) => `find ${name}`).sort(),
  ]);
  expect(ledger[0]).toMatchObject({
    agent: 'claude',
    model: expect.stringContaining('opus'),
    result: 'answered',
    inputTokens: 100,
  });
  expect(Math.min(ledger[0].durationMs, ledger[0].costUsd, Date.parse(ledger[0].startedAt))).toBeGreaterThan(0);
  expect(ledger.reduce((sum, { costUsd }) => sum + costUsd, 0)).toBeCloseTo(result.usage.costUsd, 6);

  const written = readdirSync(repository.path(REVIEW), { recursive: true }).map((file) => file.replaceAll('\\', '/'));
  expect(written.filter((file) => file.includes('.')).sort()).toEqual(
    [
      ...['review-state.json', 'review-progress.json', 'reports/summary.md'],
      ...[`iterations/iteration-1-finding-${id}.json`, `reports/deep-dive-1-${id}.md`],
      ...DIMENSIONS.flatMap((name) => [
        `dimensions/${name}.json`,
        `reports/${name}-analysis.md`,
        `reports/${name}-cli-output.txt`,
      ]),
    ].sort(),
  );
  expect(repository.json(`${REVIEW}/review-state.json`)).toMatchObject({
    session_id: 'WFS-review-main',
    phase: 'complete',
    dimensions_reviewed: DIMENSIONS,
    severity_distribution: { critical: 1, high: 0, medium: 1, low: 0 },
  });
  expect(repository.json(`${REVIEW}/review-progress.json`)).toMatchObject({ phase: 'complete', outcome: 'failed' });
  expect(repository.json(`${REVIEW}/dimensions/security.json`)).toMatchObject([
    { summary: { total_findings: 1, critical: 1 }, findings: [{ id, line: 22, status: 'remediation_plan_ready' }] },
  ]);
  expect(repository.json(`${REVIEW}/iterations/iteration-1-finding-${id}.json`)).toMatchObject([
    {
      finding_id: id,
      iteration: 1,
      remediation_plan: { priority: expect.stringMatching(/^P0 - /), steps: [{ step: 1 }] },
    },
  ]);
  expect(repository.read(`${REVIEW}/reports/security-analysis.md`)).toContain('orders.js:22');
  expect(repository.read(`${REVIEW}/reports/quality-cli-output.txt`)).toContain(twin.title);
  expect((await json('findings')).json.findings).toHaveLength(2);
});

it("keeps another tool's review of the session, byte for byte and among the findings", async () => {
  const theirs = JSON.stringify([{ dimension: 'security', findings: [{ ...EMPTY_ORDER, id: 'theirs-1' }] }]);
  const repository = shop().write({
    [`${SESSION}/workflow-session.json`]: '{"status":"active"}',
    [`${REVIEW}/dimensions/security.json`]: theirs,
    [`${REVIEW}/reports/security-analysis.md`]: 'Their report',
  });
  const { json } = await setUp(model({}), repository);
  for (let review = 0; review < 2; review++) expect((await json(...FIND_ONLY)).code).toBe(0);

  const history = readdirSync(repository.path(`${REVIEW}/history`));
  expect(history).toHaveLength(1);
  expect(repository.read(`${REVIEW}/history/${history[0]}/dimensions/security.json`)).toBe(theirs);
  expect(repository.read(`${REVIEW}/history/${history[0]}/reports/security-analysis.md`)).toBe('Their report');
  expect((await json('findings')).json.findings).toMatchObject([{ sources: ['theirs-1'], line: 23 }]);
});

it('covers all dimensions in one call with --quick, and fails as --fail-on says', async () => {
  const findings = { all: [{ ...EMPTY_ORDER, dimension: 'performance' }] };
  const { json, takeSteps } = await setUp(model({ findings }), shop());
  const quick = (...flags) => json('review', '--quick', '--no-challenge', ...flags);
  expect(await quick()).toMatchObject({
    code: 0,
    json: { outcome: 'passed', findings: [{ dimensions: ['performance'] }] },
  });
  expect(await quick('--fail-on', 'medium')).toMatchObject({ code: 1, json: { outcome: 'failed' } });
  expect(takeSteps()).toEqual(['review/find all']);
  expect((await json('review', '--dry-run')).json.estimate.calls).toBe(7);
});

it('tells the size with --dry-run, and neither calls an agent nor writes a file', async () => {
  const { json, run, server, repository } = await setUp(model({}), shop().write({ '.env': 'A=1\n' }));
  expect(await json('review', '--dry-run', '--dimensions', 'Quality, security')).toMatchObject({
    code: 0,
    json: { outcome: 'dry-run', dimensions: ['security', 'quality'], estimate: { calls: 2 }, usage: { calls: 0 } },
  });
  expect((await run('review', '--dry-run')).stdout).toContain(
    'orders.js: 4 lines\n  .env: skipped, looks like a secret',
  );
  expect([server.requests.length, existsSync(repository.path('.workflow'))]).toEqual([0, false]);
});

it('sends every line of a large change once, and names the files of the bundle that failed', async () => {
  const files = Object.fromEntries(['a', 'b', 'c', 'd'].map((name) => [`${name}.js`, numberedLines(1000, name)]));
  const except = ({ step }) => step.endsWith('2/2') && { status: 400, message: 'prompt is too long' };
  const { json, server } = await setUp(model({ except }), new Repository().commit().write(files));
  expect(await json(...FIND_ONLY)).toMatchObject({
    code: 3,
    json: { coverage: { reviewed: ['a.js', 'b.js'], failed: [{ file: 'c.js' }, { file: 'd.js' }] } },
  });
  const sent = [...new Map(server.requests.map(({ step, text }) => [step, text])).values()];
  const rows = sent.flatMap((text) => text.match(/(?<=\d \+ )export const .*\n/g));
  expect(rows.sort()).toEqual(Object.values(files).join('').match(/.*\n/g).sort());
});

it('is incomplete when a reviewer that could read nothing finds nothing', async () => {
  useRealCli();
  const except = ({ turn }) => turn === 0 && { tools: [{ name: 'Read', input: { file_path: 'lib/db.js' } }] };
  const { json, env } = await setUp(model({ except }), shop());
  mkdirSync(path.join(env.HOME, '.claude'));
  writeFileSync(path.join(env.HOME, '.claude/settings.json'), '{"permissions":{"deny":["Read(lib/**)"]}}');
  expect(await json('review', '--dimensions', 'quality', ...NO_DIVES)).toMatchObject({
    code: 3,
    json: { outcome: 'incomplete', coverage: { reviewed: [], failed: [{ file: 'orders.js' }] } },
  });
});
