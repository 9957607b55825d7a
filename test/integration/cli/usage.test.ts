import { execFile } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { builtCli, model, setUp, startCli } from '../../support/plumbline';
import { temporaryFolder } from '../../support/repository';
import { FIND_ONLY, INJECTION, shop } from '../review/shop';

const refusal = (message) => ({
  code: 2,
  stderr: expect.stringContaining(message),
  json: { error: { message: expect.stringContaining(message) } },
});

it.each([
  ['review', 'no changes in the working tree.'],
  ['review --staged', 'no changes are staged'],
  ['review --files nothing', 'no file that git sees matches nothing'],
  ['review --files yarn.lock', 'yarn.lock: lock file'],
  ['review --files ../elsewhere', 'outside the repository'],
  ['review WFS-none', 'no session named "WFS-none"'],
  ['review --base nowhere', '"nowhere" is not a branch, tag or commit'],
  ['review --staged --base main', 'cannot be used with'],
  ['review --dimensions security,speed', 'Expected one of security, architecture'],
  ['review --dimensions ,', 'at least one'],
  ['review --max-iterations -1', 'a whole number from 0 to 10'],
  ['review --budget free', 'US dollars'],
  ['review --agents copilot', 'claude, gemini, qwen, codex'],
  ['reveiw', 'Did you mean review?'],
  ['resume', 'no incomplete run'],
  ['dismiss sec-000000', 'no finding "sec-000000"'],
])('exits 2 with the cause at "%s" in a clean repository', async (line, message) => {
  const { json, server } = await setUp(model({}), shop().commit({ 'yarn.lock': 'x\n' }));
  expect(await json(...line.split(' '))).toMatchObject(refusal(message));
  expect(server.requests).toEqual([]);
});

it('exits 2 outside a repository, and at a mistake in the settings', async () => {
  const { json, env } = await setUp(model({}), shop({ '.workflow/plumbline.yml': 'review:\n  failon: high\n' }));
  expect(await startCli(['review', '--json'], temporaryFolder(), env).done).toMatchObject(
    refusal('not in a git repository'),
  );
  expect(await json('review')).toMatchObject(refusal('.workflow/plumbline.yml:2: review.failon'));
});

it("lists several active sessions rather than guess, and reviews the named one's own change", async () => {
  const { json, run, repository } = await setUp(model({}), shop());
  await run('sessions', 'new', 'Refunds');
  repository.commit({ 'refunds.js': 'a\n' });
  await run('sessions', 'new', 'Search');
  expect(await json('review')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/WFS-search +Search\n +WFS-refunds/),
  });
  expect((await json(...FIND_ONLY, 'refunds')).json).toMatchObject({
    folder: '.workflow/active/WFS-refunds/.review',
    coverage: { reviewed: ['refunds.js'] },
  });
});

it('takes paths from the current folder, and starts the session of a whole-file review at HEAD', async () => {
  const { json, env, repository } = await setUp(
    model({}),
    shop({ 'api/a.js': 'a\n', 'api/v1/b.js': 'b\n', 'api/c.md': 'c\n' }),
  );
  const whole = await startCli([...FIND_ONLY, '--json', '--files', '*.js'], repository.path('api'), env).done;
  expect(whole.json.coverage.reviewed).toEqual(['api/a.js', 'api/v1/b.js']);
  expect((await json('review', whole.json.session, '--dry-run')).json.coverage.reviewed).toEqual(['orders.js']);
});

it('as a pre-commit hook, judges what "git commit -a" is about to commit', async () => {
  const { env, repository } = await setUp(model({ findings: { security: [INJECTION] } }), shop());
  repository.write({ 'harmless.js': 'a\n' }).git('add', 'harmless.js');
  repository.write({ '.git/hooks/pre-commit': `#!/bin/sh\nnode "${builtCli()}" ${FIND_ONLY.join(' ')} --staged\n` });
  chmodSync(repository.path('.git/hooks/pre-commit'), 0o755);
  const commit = ['-c', 'user.name=Test', '-c', 'user.email=test@example.invalid', 'commit', '-am', 'Change'];
  await expect(promisify(execFile)('git', commit, { cwd: repository.root, env })).rejects.toMatchObject({
    stderr: expect.stringContaining('orders.js:22'),
  });
});
