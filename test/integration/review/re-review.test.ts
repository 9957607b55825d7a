import { rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { model, reported, setUp } from '../../support/plumbline';
import { numberedLines } from '../../support/repository';
import { EMPTY_ORDER, FIND_ONLY, GUARD, INJECTION, kindsOf, ORDERS, QUERY, shop } from './shop';

const GUARDED = ORDERS.replace(QUERY, `${GUARD}\n  ${QUERY}`);
const resolvedBy = (file, snippet) => () => ({ verdict: 'resolved', file, snippet });

/** After a first review that reported these, with a model that from now on reports nothing. */
async function reviewed(security, repository = shop(), ...flags) {
  const rig = await setUp(model({ findings: { security } }), repository);
  const { json: first } = await rig.json(...FIND_ONLY, ...flags);
  rig.takeSteps();
  rig.server.script = model({});
  return { ...rig, ids: first.findings.map(({ id }) => id), again: (...more) => rig.json(...FIND_ONLY, ...more) };
}

it('sends only the edits since, and tells new, persisting and resolved apart', async () => {
  const start = shop().write({ 'other.js': numberedLines(50, 'other') });
  const { repository, server, again, ids, takeSteps } = await reviewed([INJECTION, EMPTY_ORDER], start);
  expect(await again()).toMatchObject({
    code: 1,
    json: { usage: { calls: 0 }, comparison: { new: [], persisting: ids } },
  });
  expect(takeSteps()).toEqual([]);

  const safe = "const rows = db.query('select * from orders where id = ?', [String(id)]);";
  repository.edit('orders.js', (text) => text.replace(QUERY, safe));
  server.script = model({
    findings: { security: [reported('Any customer may read it', 'low', 'orders.js', 'export function totalOf(id) {')] },
    recheck: (title) => (title === INJECTION.title ? { verdict: 'resolved' } : {}),
  });
  const { code, json } = await again();
  expect(server.requests.map(({ text }) => text).join()).not.toContain('other1');
  expect(server.requests.find(({ step }) => step.includes('find')).text).toContain(
    'only its edits since the last review',
  );
  expect(kindsOf(takeSteps())).toEqual(['find security', 'recheck']);
  expect({ code, ...json }).toMatchObject({
    code: 0,
    comparison: { new: [expect.any(String)], persisting: [ids[1]], resolved: [ids[0]] },
    coverage: { reviewed: ['orders.js'], unchanged: ['other.js'] },
  });
});

it('closes nothing because a later run is quiet, claims a fix without proof, or gives no verdict', async () => {
  const { repository, server, again, takeSteps } = await reviewed([INJECTION]);
  server.script = model({ recheck: resolvedBy('orders.js', 'escapeEverything(id);') });
  expect(await again('--full')).toMatchObject({ code: 1, json: { findings: [{ status: 'open' }] } });

  repository.edit('orders.js', (text) => text.replace('${id}', '${Number(id)}'));
  server.script = model({ recheck: () => ({ id: 'another', verdict: 'resolved' }) });
  expect(await again()).toMatchObject({
    code: 1,
    json: { findings: [{ status: 'outdated' }], warnings: [expect.stringContaining('no verdict')] },
  });
  takeSteps();
  server.script = model({ recheck: resolvedBy() });
  expect(await again()).toMatchObject({ code: 0, json: { findings: [{ status: 'fixed' }] } });
  expect(kindsOf(takeSteps())).toEqual(['recheck']);
});

it('keeps a finding dismissed through a move and a rewording, and tells the next reviewer', async () => {
  const { repository, server, again, run, json, ids } = await reviewed([INJECTION]);
  await run('dismiss', ids[0], '--reason', 'Ids come from our own table.');
  repository.edit('orders.js', (text) => numberedLines(10, 'above') + text);
  const reworded = 'An attacker can inject SQL by way of the id';
  server.script = model({ findings: { security: [{ ...INJECTION, title: reworded, description: reworded }] } });

  expect(await again()).toMatchObject({ code: 0, json: { findings: [{ id: ids[0], status: 'dismissed', line: 32 }] } });
  expect(server.requests[0].text).toContain(`orders.js:32: ${INJECTION.title} (why: Ids come from our own table.)`);
  expect((await json('reopen', ids[0])).json.findings).toMatchObject([{ status: 'open' }]);
  expect((await again()).code).toBe(1);
});

it('looks again at a finding elsewhere when the file that caused it is mended', async () => {
  const { repository, server, again } = await reviewed([reported('A caller breaks', 'critical', 'guard.js', GUARD)]);
  repository.edit('orders.js', (text) => text.replace(QUERY, 'const rows = findOrder(Number(id));'));
  server.script = model({ recheck: resolvedBy('orders.js', 'const rows = findOrder(Number(id));') });
  expect(await again()).toMatchObject({ code: 0, json: { findings: [{ file: 'guard.js', status: 'fixed' }] } });
});

describe('a known fault fails the gate again', () => {
  it.each([
    ['in the same session', () => undefined],
    ['in a new session', (run) => run('sessions', 'archive', 'WFS-review-main')],
  ])('when its guard is taken out, %s', async (_, between) => {
    const { repository, server, again, run } = await reviewed([INJECTION]);
    repository.write({ 'orders.js': GUARDED });
    server.script = model({ recheck: resolvedBy('orders.js', GUARD) });
    expect((await again()).code).toBe(0);

    await between(run);
    repository.write({ 'orders.js': ORDERS });
    server.script = model({});
    expect(await again()).toMatchObject({ code: 1, json: { findings: [{ status: 'open', line: 22 }] } });
  });

  it('when the store of findings was lost, and at no cost', async () => {
    const { repository, again } = await reviewed([INJECTION]);
    repository.write({ '.workflow/plumbline/findings.json': '{"vers' });
    expect(await again()).toMatchObject({ code: 2, stderr: expect.stringContaining('findings.json: is damaged') });
    rmSync(repository.path('.workflow/plumbline/findings.json'));
    expect(await again()).toMatchObject({ code: 1, json: { usage: { calls: 0 } } });
  });

  it('when it is staged, and was first found in a later edit of its line', async () => {
    const start = shop();
    const later = QUERY.replace('select *', 'select price');
    start.git('add', '.');
    start.edit('orders.js', (text) => text.replace(QUERY, later));
    const { server, again, ids } = await reviewed([{ ...INJECTION, snippet: later }], start);
    server.script = model({ findings: { security: [INJECTION] } });
    expect(await again('--staged')).toMatchObject({ code: 1, json: { findings: [{ id: ids[0] }] } });
  });
});

it('does not hold a fault that is not staged against the staged change', async () => {
  const start = shop().write({ 'orders.js': `${numberedLines(20)}export const harmless = true;\n` });
  start.git('add', '.');
  const { again } = await reviewed([INJECTION], start.write({ 'orders.js': ORDERS }));
  expect(await again('--staged')).toMatchObject({ code: 0, json: { findings: [] } });
});
