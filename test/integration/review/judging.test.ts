import { describe, expect, it } from 'vitest';
import { findingsIn } from '../../../tools/tour/script';
import { model, setUp } from '../../support/plumbline';
import { numberedLines, Repository } from '../../support/repository';
import { EMPTY_ORDER, GUARD, INJECTION, kindsOf, manyFindings, NO_DIVES, SECURITY, SESSION, shop } from './shop';

const withLines = (count) => new Repository().commit().write({ 'a.js': numberedLines(count) });

describe('the challenge', () => {
  it('refutes only with code that can be found, and keeps what it refuted within reach', async () => {
    const verdicts = {
      'Fault 1': { verdict: 'refuted', file: 'guard.js', snippet: GUARD },
      'Fault 2': { verdict: 'refuted', file: 'guard.js', snippet: 'assertSafe(everything);' },
      'Fault 3': { verdict: 'refuted', file: 'guard.js', snippet: GUARD.replace('isInteger', 'isFinite') },
      'Fault 4': { verdict: 'unsure' },
      'Fault 5': { id: 'another' },
    };
    const security = manyFindings(6, 'high', 'a.js');
    const repository = new Repository().commit({ 'guard.js': `${GUARD}\n` }).write({ 'a.js': numberedLines(6) });
    const { json } = await setUp(model({ findings: { security }, challenge: (title) => verdicts[title] }), repository);

    const { code, json: result } = await json(...SECURITY);
    expect(result.findings.map(({ status, challenge }) => `${status} ${challenge.verdict}`)).toEqual([
      'refuted refuted',
      ...Array(4).fill('open unchecked'),
      'open confirmed',
    ]);
    expect(result.findings[0].challenge.evidence).toMatchObject({ file: 'guard.js', line: 1 });
    expect([code, result.gate.caveat]).toEqual([0, expect.stringContaining('(high, refuted)')]);
    expect((await json('findings')).json.findings).toHaveLength(5);
    expect((await json('reopen', result.findings[0].id)).json.findings).toMatchObject([{ status: 'open' }]);
    expect((await json(...SECURITY)).code).toBe(1);
  });

  it.each([
    [60, ['challenge']],
    [90, ['challenge', 'challenge', 'challenge repeats']],
  ])('leaves none of %i findings unchecked, in the calls %j', async (count, calls) => {
    const all = manyFindings(count, 'low', 'a.js');
    const { json, takeSteps } = await setUp(model({ findings: { security: all, quality: all } }), withLines(count));
    const { json: result } = await json('review', '--dimensions', 'security,quality', ...NO_DIVES);

    expect(kindsOf(takeSteps())).toEqual([...calls, 'find quality', 'find security']);
    expect(result.findings.map(({ challenge }) => challenge.verdict)).toEqual(Array(count).fill('confirmed'));
  });

  it('is switched off by the team, and on again by a flag', async () => {
    const repository = shop({ '.workflow/plumbline.yml': 'review:\n  challenge: false\n' });
    const { json, takeSteps } = await setUp(model({ findings: { security: [EMPTY_ORDER] } }), repository);
    await json(...SECURITY);
    expect(takeSteps()).toEqual(['review/find security']);
    expect((await json(...SECURITY, '--full', '--dry-run', '--challenge', ...NO_DIVES)).json.estimate).toMatchObject({
      calls: 2,
      maxCalls: 3,
    });
  });
});

describe('the deep dive', () => {
  it('takes five findings an iteration, none twice, and stops at the last iteration', async () => {
    const security = manyFindings(11, 'critical', 'a.js');
    const { json, server } = await setUp(model({ findings: { security } }), withLines(11));
    const { json: result } = await json(...SECURITY, '--no-challenge', '--max-iterations', '2');
    expect(result.findings.map(({ deepDive }) => deepDive?.iteration)).toEqual([
      1,
      1,
      1,
      1,
      1,
      2,
      2,
      2,
      2,
      2,
      undefined,
    ]);
    expect(server.requests.flatMap(findingsIn)).toHaveLength(10);
  });

  it('lowers a severity only with a reason, and never out of sight', async () => {
    const reasons = [null, 'The router admits only digits.'];
    const deepDive = () => ({ reassessed_severity: 'low', severity_change_reason: reasons.shift() });
    const { json, run, repository, takeSteps } = await setUp(
      model({ findings: { security: [INJECTION] }, deepDive }),
      shop(),
    );
    const { code, stdout } = await run(...SECURITY, '--no-challenge');

    expect(kindsOf(takeSteps())).toEqual(['deep-dive', 'deep-dive', 'find security']);
    expect(code).toBe(0);
    for (const text of [stdout, repository.read(`${SESSION}/.review/reports/summary.md`)])
      for (const words of ['was critical', 'passes only because']) expect(text).toContain(words);
    expect((await json('findings')).json.findings).toMatchObject([
      {
        severity: 'low',
        originalSeverity: 'critical',
        deepDive: { severity_change_reason: 'The router admits only digits.' },
      },
    ]);
  });
});
