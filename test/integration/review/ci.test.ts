import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { PROJECT } from '../../../tools/cache';
import { builtCli, model, reported, setUp } from '../../support/plumbline';
import { Repository, temporaryFolder } from '../../support/repository';
import { INJECTION, ORDERS } from './shop';

const [single, matrix] = readFileSync(path.join(PROJECT, 'docs/ci.md'), 'utf8')
  .match(/(?<=```yaml\n)[^]*?(?=```)/g)
  .map((text) => parse(text).jobs);

const SETTINGS = { '.workflow/plumbline.yml': 'review:\n  dimensions: [security]\n  maxIterations: 0\n' };
const NO_ROLLBACK = reported('The release has no way back', 'low', null, null);

/** Runs a job's own step as GitHub would: in bash, on a fresh clone at the pull request's merge commit. */
async function setUpPullRequest(files) {
  const origin = new Repository().commit(SETTINGS);
  origin.git('checkout', '--quiet', '-b', 'topic');
  origin.commit(files).git('checkout', '--quiet', 'main');
  origin.commit({ 'meanwhile.js': 'a\n' });
  const { env, server } = await setUp(model({ findings: { security: [INJECTION, NO_ROLLBACK] } }), origin);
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
  return { runJob, server };
}

const FAILED = {
  code: 1,
  output: 'code=1\n',
  places: [{ artifactLocation: { uri: 'orders.js' }, region: { startLine: 22 } }],
};

describe.skipIf(process.platform === 'win32')('the documented workflow', () => {
  it('fails a flawed pull request, and leaves SARIF in which every result has a file', async () => {
    const { runJob } = await setUpPullRequest({ 'orders.js': ORDERS });
    expect(await runJob(single.review)).toMatchObject(FAILED);
  });

  it('passes a pull request with nothing to review, and calls no agent', async () => {
    const { runJob, server } = await setUpPullRequest({ 'yarn.lock': 'x\n' });
    expect(await runJob(single.review)).toEqual({ code: 0, output: 'code=0\n', places: [] });
    expect(server.requests).toEqual([]);
  });

  it('gives the same verdict from a matrix, and none when a runner is lost', async () => {
    const { runJob } = await setUpPullRequest({ 'orders.js': ORDERS });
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
