import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { PROJECT } from '../../../tools/cache';
import { builtCli, model, reported, setUp } from '../../support/plumbline';
import { Repository, temporaryFolder } from '../../support/repository';
import { setUpPullRequest } from '../pull-requests/rig';
import { INJECTION, ORDERS } from './shop';

const [single, matrix] = readFileSync(path.join(PROJECT, 'docs/ci.md'), 'utf8')
  .match(/(?<=```yaml\n)[^]*?(?=```)/g)
  .map((text) => parse(text).jobs);

const SETTINGS = { '.workflow/plumbline.yml': 'review:\n  dimensions: [security]\n  maxIterations: 0\n' };
const NO_ROLLBACK = reported('The release has no way back', 'low', null, null);

/** Runs a job's own step as GitHub would: in bash, on a fresh clone at the pull request's merge commit. */
async function setUpMatrix(files) {
  const origin = new Repository().commit(SETTINGS);
  origin.git('checkout', '--quiet', '-b', 'topic');
  origin.commit(files).git('checkout', '--quiet', 'main');
  origin.commit({ 'meanwhile.js': 'a\n' });
  const { env } = await setUp(model({ findings: { security: [INJECTION, NO_ROLLBACK] } }), origin);
  symlinkSync(builtCli(), path.join(env.PATH.split(':')[0], 'plumbline'));

  async function runJob({ steps }, RUNNER_TEMP = temporaryFolder(), variables = {}) {
    const cwd = temporaryFolder('runner');
    origin.git('clone', '--quiet', origin.root, cwd);
    origin.git('-C', cwd, 'checkout', '--quiet', '--detach');
    origin.git('-C', cwd, 'merge', '--quiet', '--no-edit', 'origin/topic');
    const GITHUB_OUTPUT = path.join(temporaryFolder(), 'output');
    const step = spawn('bash', ['-e', '-c', steps.find(({ id }) => id).run], {
      cwd,
      env: { ...env, ...variables, RUNNER_TEMP, GITHUB_OUTPUT, GITHUB_BASE_REF: 'main' },
      stdio: 'ignore',
    });
    const [code] = await once(step, 'close');
    const read = (file) => (existsSync(file) ? readFileSync(file, 'utf8') : undefined);
    const sarif = read(path.join(RUNNER_TEMP, 'plumbline.sarif'));
    const places = sarif && JSON.parse(sarif).runs[0].results.map(({ locations }) => locations[0].physicalLocation);
    return { code, output: read(GITHUB_OUTPUT), places };
  }
  return { runJob };
}

async function reviewIn({ env, repository }) {
  symlinkSync(builtCli(), path.join(env.PATH.split(':')[0], 'plumbline'));
  const { run } = single.review.steps.find(({ id }) => id);
  const step = spawn('bash', ['-e', '-c', run], {
    cwd: repository.root,
    env: { ...env, NUMBER: '7' },
    stdio: 'ignore',
  });
  return (await once(step, 'close'))[0];
}

const FAILED = {
  code: 1,
  output: 'code=1\n',
  places: [{ artifactLocation: { uri: 'orders.js' }, region: { startLine: 22 } }],
};

describe.skipIf(process.platform === 'win32')('the documented workflow', () => {
  it('fails a flawed pull request and comments on it, from a checkout of the base', async () => {
    const { freshClone, titles } = await setUpPullRequest({ 'orders.js': ORDERS }, SETTINGS);
    expect(await reviewIn(await freshClone())).toBe(1);
    expect(titles()).toContain(INJECTION.title);
  });

  it('passes a pull request with nothing to review, and calls no agent', async () => {
    const { freshClone, summary } = await setUpPullRequest({ 'yarn.lock': 'x\n' });
    const runner = await freshClone();
    expect(await reviewIn(runner)).toBe(0);
    expect(runner.server.requests).toEqual([]);
    expect(summary()).toContain('1 file not reviewed');
  });

  it('gives the same verdict from a matrix, and none when a runner is lost', async () => {
    const { runJob } = await setUpMatrix({ 'orders.js': ORDERS });
    const { shard: numbers } = matrix.shard.strategy.matrix;
    const joiner = temporaryFolder();
    mkdirSync(path.join(joiner, 'shards'));
    for (const SHARD of numbers) {
      const runner = temporaryFolder();
      expect(await runJob(matrix.shard, runner, { SHARD, SHARDS: numbers.length })).toMatchObject({ code: 0 });
      renameSync(path.join(runner, `shard-${SHARD}.json`), path.join(joiner, `shards/shard-${SHARD}.json`));
    }
    expect(await runJob(matrix.review, joiner)).toMatchObject(FAILED);
    rmSync(path.join(joiner, 'shards/shard-1.json'));
    expect(await runJob(matrix.review, joiner)).toMatchObject({ code: 3, output: 'code=3\n' });
  });
});
