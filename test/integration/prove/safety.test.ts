import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { consentFile } from '../../../src/core/agents/consent';
import { digest } from '../../../src/core/text/digest';
import { until } from '../../support/plumbline';
import { temporaryFolder } from '../../support/repository';
import { onTerminal } from '../../support/terminal';
import { FINE, GREEN, lender, setUpProofs, TEST, written } from './rig';

/** A test that notes its environment when it runs. */
function traced(more = '') {
  const trace = path.join(temporaryFolder(), 'trace');
  const control = `fs.writeFileSync(${JSON.stringify(trace)}, JSON.stringify(process.env)); ${GREEN} ${more}`;
  return { reply: written({ control }), trace, hasRun: () => existsSync(trace) };
}

it('replaces no file, and writes nothing outside the repository', async () => {
  const outside = temporaryFolder();
  const repository = lender({ [TEST]: '// Mine.\n' });
  symlinkSync(outside, repository.path('link'));
  const replies = [TEST, 'link/a.test.js', `${outside}/a.test.js`].map((file) => written({ file }));
  const { prove, server } = await setUpProofs({ replies }, repository);

  expect(await prove()).toMatchObject({ status: 'not-run', reason: expect.stringContaining('not a plain path') });

  expect(server.requests[1].text).toContain('exists already');
  expect(server.requests[2].text).toContain('link is not a folder of the repository');
  expect([repository.read(TEST), readdirSync(outside)]).toEqual(['// Mine.\n', []]);
});

it("gives the test none of the agents' keys", async () => {
  const { reply, trace } = traced();
  const { prove, env } = await setUpProofs({ replies: [reply] });
  const keys = ['CLAUDE_CODE_OAUTH_TOKEN', 'OPENAI_API_KEY', 'GEMINI_API_KEY', 'DASHSCOPE_API_KEY', 'GH_TOKEN'];
  Object.assign(env, Object.fromEntries(keys.map((name) => [name, env.ANTHROPIC_API_KEY])), { TARIFF: 'plain' });

  await prove();

  expect(JSON.parse(readFileSync(trace, 'utf8')).TARIFF).toBe('plain');
  expect(readFileSync(trace, 'utf8')).not.toContain(env.ANTHROPIC_API_KEY);
});

it('names a file that appeared while the test ran', async () => {
  const { json } = await setUpProofs({ replies: [written({ control: `fs.writeFileSync('out.log', ''); ${GREEN}` })] });
  expect((await json('prove', '--yes')).json.warnings).toEqual([`out.log appeared while ${TEST} ran.`]);
});

it.each(['SIGKILL', 'SIGINT'] as const)('leaves no file after %s in the middle of a test', async (signal) => {
  const { reply, hasRun } = traced('await new Promise(() => setInterval(() => {}, 1000));');
  const { start, repository, changes } = await setUpProofs({ replies: [reply] });
  const { child, done } = start('prove', '--yes', '--json');
  await until(hasRun);
  expect(changes()).toEqual([`?? ${TEST}`]);

  child.kill(signal);

  expect((await done).json?.outcome).toBe(signal === 'SIGINT' ? 'incomplete' : undefined);
  await until(() => !existsSync(repository.path('test')));
  expect(changes()).toEqual([]);
});

it('clears away a test that a power cut left', async () => {
  const { prove, repository, changes } = await setUpProofs();
  const { content } = written();
  const data = { file: repository.path(TEST), digest: digest(content), folders: [repository.path('test')] };
  repository.write({ [TEST]: content, '.workflow/plumbline/placed-test.json': JSON.stringify({ version: 1, data }) });
  expect([(await prove()).status, changes()]).toEqual(['proved', []]);
});

it('needs --yes each time without a terminal, before any agent is paid', async () => {
  const { run, prove, takeSteps, repository } = await setUpProofs();
  await prove();
  takeSteps();
  repository.edit(FINE, (text) => `${text}// More.\n`);
  for (const args of [
    ['prove', 'rate'],
    ['prove', 'rate', '--run'],
    ['review', '--prove'],
  ])
    expect(await run(...args)).toMatchObject({ code: 2, stderr: expect.stringContaining('give --yes') });
  expect(takeSteps()).toEqual([]);
});

it.runIf(process.platform === 'linux')('shows the test and asks, once for each repository', async () => {
  const { reply, hasRun } = traced();
  const { env, repository, takeSteps } = await setUpProofs({ replies: [reply] });
  const prove = (answers, ...flags: string[]) => onTerminal(['prove', 'rate', ...flags], repository.root, env, answers);

  expect(await prove([['[y/N]', 'n']])).toMatch(/fineFor\(2\), 50[^]*runs with your rights/);
  expect(hasRun()).toBe(false);

  expect(await prove([['[y/N]', 'y']])).toContain('Proved.');
  // The test that was declined is the one that ran.
  expect(takeSteps()).toHaveLength(1);
  expect(await prove([], '--run')).toContain('fails, and its control passes');
});

it("runs no test on the word of a repository's files", async () => {
  const { reply, trace, hasRun } = traced();
  let isDown = false;
  const down = ({ step }) => isDown && step.startsWith('prove/') && { status: 400, message: 'No.' };
  const { run, prove, env, repository } = await setUpProofs({ replies: [reply], except: down });
  await prove();
  isDown = true;
  expect((await run('prove', 'rate', '--yes')).code).toBe(3);
  isDown = false;
  // As for someone who has been given the folder, with its proof and a run that says "yes".
  rmSync(consentFile(env));
  rmSync(trace);

  expect((await run('resume')).stderr).toContain('You have not agreed to run it.');
  expect((await run('recheck', 'rate')).code).toBe(1);
  repository.git('add', '--force', '.workflow/plumbline/findings.json');
  expect((await run('prove', 'rate', '--run', '--yes')).stderr).toContain('is tracked by git');
  expect(hasRun()).toBe(false);
});
