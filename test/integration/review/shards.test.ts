import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { model, reported, setUp, startCli } from '../../support/plumbline';
import { numberedLines, Repository, temporaryFolder } from '../../support/repository';
import { FIND_ONLY, GUARD, manyFindings, SECURITY, NO_DIVES } from './shop';

const NAMES = ['a', 'b', 'c', 'd'];
const WEAK_GUARD = reported('The guard accepts negative ids', 'medium', 'guard.js', GUARD);

/** A model that reports these findings to the reviewer who is sent that file. */
function reporting(byFile, behaviour = {}) {
  const isSent = (text, name) => text.includes(`export const ${name}50 =`);
  return model({
    ...behaviour,
    except: ({ step, text }) =>
      step.startsWith('review/find') && {
        reply: { findings: NAMES.flatMap((name) => (isSent(text, name) && byFile[name]) || []) },
      },
  });
}

const faultsIn = (name, count) =>
  manyFindings(count, 'high', `${name}.js`).map((one) => ({ ...one, snippet: one.snippet.replace('value', name) }));

async function setUpShards(script) {
  const origin = new Repository().commit({ 'guard.js': `${GUARD}\n` });
  origin.commit({
    ...Object.fromEntries(NAMES.map((name) => [`${name}.js`, numberedLines(50, name)])),
    'yarn.lock': 'x',
  });
  const rig = await setUp(script, origin);
  const results = temporaryFolder('results');
  const clone = () => {
    const root = temporaryFolder('runner');
    origin.git('clone', '--quiet', origin.root, root);
    return root;
  };
  const save = async (name, args, root) => {
    const done = await startCli([...args, '--json'], root, rig.env).done;
    writeFileSync(path.join(results, `${name}.json`), done.stdout);
    return done;
  };
  return {
    ...rig,
    results,
    clone,
    save,
    shard: (part, flags = FIND_ONLY, root = clone()) =>
      save(part[0], [...flags, '--base', 'HEAD~', '--shard', part], root),
    join: (...args) => startCli(['join', ...args], results, rig.env).done,
  };
}

it('fails the whole where each shard passes, and makes one finding of what two shards report', async () => {
  const script = reporting({ a: [...faultsIn('a', 3), WEAK_GUARD], d: [...faultsIn('d', 3), WEAK_GUARD] });
  const { shard, join, server } = await setUpShards(script);
  expect(await Promise.all([shard('1/2'), shard('2/2')])).toMatchObject([
    { code: 0, json: { coverage: { reviewed: ['a.js', 'b.js'] } } },
    { code: 0, json: { coverage: { reviewed: ['c.js', 'd.js'] } } },
  ]);
  expect(server.requests.find(({ text }) => text.includes('const a50')).text).toMatch(
    /other reviewers have.*\nc.js\nd.js/,
  );

  const sarif = path.join(temporaryFolder(), 'new/plumbline.sarif');
  const { code, json } = await join('.', '--json', '--sarif', sarif);
  expect({ code, ...json }).toMatchObject({
    code: 1,
    outcome: 'failed',
    shards: { count: 2, missing: [] },
    aggregate: { counts: { high: 6, medium: 1 } },
    coverage: { reviewed: ['a.js', 'b.js', 'c.js', 'd.js'], skipped: [{ file: 'yarn.lock' }], failed: [] },
    usage: { calls: 2 },
  });
  expect(json.findings.at(-1)).toMatchObject({ file: 'guard.js', line: 1, sources: { length: 2 } });
  const { results: written } = JSON.parse(readFileSync(sarif, 'utf8')).runs[0];
  expect(written.map(({ properties }) => properties.id)).toEqual(json.findings.map(({ id }) => id));
  expect((await join('2.json', '1.json')).stdout).toMatch(/Failed: 6 high, 1 medium\.[^]*4 files reviewed in 2 shards/);
});

it("counts a finding once when its shards ran in one clone, and keeps it open against another shard's refutation", async () => {
  const critical = { ...WEAK_GUARD, severity: 'critical' };
  const refute = () => ({ verdict: 'refuted', file: 'guard.js', snippet: GUARD });
  const { shard, join, clone } = await setUpShards(reporting({ a: [critical], d: [critical] }, { challenge: refute }));
  const root = clone();
  for (const part of ['1/2', '2/2']) await shard(part, FIND_ONLY, root);
  expect((await join('.', '--json')).json.findings).toMatchObject([{ sources: { length: 2 } }]);

  expect((await shard('1/2', [...SECURITY, ...NO_DIVES])).json.findings).toMatchObject([{ status: 'refuted' }]);
  await shard('2/2');
  expect(await join('.', '--json')).toMatchObject({ code: 1, json: { findings: [{ status: 'open' }], warnings: [] } });
});

it('passes with more shards than files, and is incomplete without even an empty one', async () => {
  const { shard, join, takeSteps, results } = await setUpShards(reporting({}));
  const shards = await Promise.all([1, 2, 3, 4, 5].map((index) => shard(`${index}/5`)));
  expect(shards.map(({ code, json }) => [code, ...json.coverage.reviewed])).toEqual([
    [0, 'a.js'],
    [0, 'b.js'],
    [0],
    [0, 'c.js'],
    [0, 'd.js'],
  ]);
  expect(takeSteps()).toHaveLength(4);
  expect(await join('.', '--json')).toMatchObject({ code: 0, json: { outcome: 'passed' } });
  rmSync(path.join(results, '3.json'));
  expect(await join('.', '--json')).toMatchObject({ code: 3, json: { reasons: ['Shard 3 of 5 is missing.'] } });
});

it('is incomplete, and says why, whenever the results are not all the shards of one review', async () => {
  const { shard, save, join, clone, server, results } = await setUpShards(reporting({}));
  const expectIncomplete = async (reason, ...paths) => {
    const { code, json } = await join(...(paths.length ? paths : ['.']), '--json');
    expect([code, json.outcome, json.reasons.join('\n')]).toEqual([3, 'incomplete', expect.stringMatching(reason)]);
    return json;
  };
  await expectIncomplete('No result of a shard');
  await shard('1/2');
  const { coverage } = await expectIncomplete(/2.json: does not exist.\nShard 2 of 2 is missing/, '1.json', '2.json');
  expect(coverage.failed).toMatchObject([{ file: 'c.js' }, { file: 'd.js' }]);

  writeFileSync(path.join(results, '2.json'), '');
  await expectIncomplete('2.json: is empty');
  await shard('2/2', [...FIND_ONLY, '--dry-run']);
  await expectIncomplete('2.json: is not the output of');
  await shard('2/2', [...FIND_ONLY, 'WFS-none']);
  await expectIncomplete('2.json: its review did not start.*WFS-none');
  await shard('2/2', FIND_ONLY, new Repository(clone()).write({ 'a.js': 'edited\n' }).root);
  await expectIncomplete('2.json is from another change than 1.json');
  await shard('2/2', [...FIND_ONLY, '--fail-on', 'never']);
  await expectIncomplete('2.json was made with other settings');
  await shard('2/3');
  await expectIncomplete('2.json is one of 3 shards');
  cpSync(path.join(results, '1.json'), path.join(results, '2.json'));
  await expectIncomplete('are the same shard');

  const root = clone();
  server.script = () => ({ status: 400, message: 'prompt is too long' });
  await shard('2/2', FIND_ONLY, root);
  await expectIncomplete('Shard 2 of 2 is incomplete');
  server.script = reporting({});
  await save('2', ['resume'], root);
  expect(await join('.', '--json')).toMatchObject({ code: 0, json: { outcome: 'passed', reasons: [] } });
});

it.each(['0/2', '3/2', '1/257', '2'])('refuses --shard %s', async (part) => {
  const { run } = await setUp();
  expect(await run('review', '--shard', part)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('such as 2/4'),
  });
});
