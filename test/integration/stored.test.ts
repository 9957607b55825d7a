import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { readAnalysis } from '../../src/core/collab/analysis';
import { readFindings } from '../../src/core/findings/store';
import { readFix } from '../../src/core/fix/record';
import { readSummary } from '../../src/core/review/summary';
import { listRecords } from '../../src/core/runs/record';
import { listVerifications } from '../../src/core/verify/verification';
import { filesUnder, FIXTURES, unarchive } from '../../tools/fixture/archive';
import { setUp, useRealCli } from '../support/plumbline';

describe.each(readdirSync(FIXTURES))('what %s stored', (name) => {
  const fixture = path.join(FIXTURES, name);
  const shown = JSON.parse(readFileSync(path.join(fixture, 'shown.json'), 'utf8'));

  async function open() {
    const rig = await setUp();
    unarchive(fixture, rig.repository.root, rig.env);
    return rig;
  }

  it('shows as it did then, and is not changed by that', async () => {
    const { json, repository, env } = await open();
    useRealCli();
    // A mode expires, so the clock is put back.
    const { startedAt } = shown.find(({ args }) => args[0] === 'status').json.run;
    env.NODE_OPTIONS = `--import=data:text/javascript,Date.now=()=>${Date.parse(startedAt)}`;
    const stored = () => filesUnder(repository.path('.workflow')).map((file) => [file, readFileSync(file, 'utf8')]);
    const before = stored();
    for (const { args, json: then } of shown) expect(await json(...args)).toMatchObject({ stderr: '', json: then });
    expect(stored()).toEqual(before);
  });

  it('loses no field of its findings, its runs and their results on reading', async () => {
    const { repository } = await open();
    const data = (file) => repository.json(`.workflow/plumbline/${file}.json`).data;
    const { findings } = await readFindings(repository.root);
    expect(findings).toMatchObject(data('findings').findings);
    expect(findings.filter(({ dismissal }) => dismissal)).toHaveLength(1);

    const { runs } = await listRecords(repository.root);
    expect(runs.map(({ id }) => id).sort()).toEqual(readdirSync(repository.path('.workflow/plumbline/runs')).sort());
    for (const run of runs) expect(run).toMatchObject(data(`runs/${run.id}/run`));
    const idsOf = (kind) => runs.flatMap(({ id, workflow }) => (workflow === kind ? id : []));
    for (const id of idsOf('review'))
      expect(await readSummary(repository.root, id)).toMatchObject(data(`runs/${id}/summary`));
    for (const id of idsOf('collab'))
      expect(await readAnalysis(repository.root, id)).toMatchObject(data(`runs/${id}/analysis`));
    for (const id of idsOf('fix')) expect(await readFix(repository.root, id)).toMatchObject(data(`fixes/${id}`));
    const verifications = await listVerifications(repository.root);
    expect(verifications.flatMap((one) => one.runs)).toEqual(idsOf('verify'));
    for (const one of verifications) expect(one).toMatchObject(data(`verifications/${one.id}`));
  });

  it('resumes its incomplete review with only the step that failed, and undoes a task of its plan', async () => {
    const { json, takeSteps, repository } = await open();
    expect((await json('resume')).json).toMatchObject({ outcome: 'passed', coverage: { failed: [] } });
    expect(takeSteps()).toEqual(['review/find performance']);

    const plan = shown.find(({ args }) => args[0] === 'execute').args[1];
    expect(readdirSync(repository.path('test'))).toContain('refunds.test.js');
    expect(await json('undo', plan, 'T3')).toMatchObject({ code: 0 });
    expect(readdirSync(repository.path('test'))).not.toContain('refunds.test.js');
  });

  it('names no folder of the machine that wrote it', () => {
    const texts = filesUnder(path.join(fixture, 'workflow')).map((file) => readFileSync(file, 'utf8'));
    expect(texts.join('\n').match(/(?<![\w.])\/(tmp|home|root|Users|var|work)\/\S*|"host":"(?!fixture")/g)).toBeNull();
  });
});
