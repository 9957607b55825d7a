import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { cloneOf } from '../../support/github/origin';
import { gitState } from '../../support/plans';
import { model, setUp } from '../../support/plumbline';
import { Repository } from '../../support/repository';
import { EMPTY_ORDER, FIND_ONLY, INJECTION, ORDERS, QUERY, shop } from './shop';

const findings = { security: [INJECTION, EMPTY_ORDER] };

it("reviews an old commit on that version's files, and leaves the user's work as it is", async () => {
  const repository = shop({ '.env': 'KEY=hidden\n' }).commit();
  repository.commit({ 'orders.js': `// Later.\n${ORDERS.replace(QUERY, 'const rows = find(id);')}`, 'guard.js': null });
  repository.write({ 'staged.js': 'a\n' }).git('add', 'staged.js');
  repository.write({ 'staged.js': 'b\n', 'untracked.js': 'c\n' });
  const state = () => [...gitState(repository), repository.git('diff'), repository.git('status', '--porcelain')];
  const before = state();
  const tools = ['guard.js', 'untracked.js', '.env'].map((file) => ({ name: 'Read', input: { file_path: file } }));
  const { json, server, env } = await setUp(model({ findings, except: ({ turn }) => !turn && { tools } }), repository);

  const reviewed = await json(...FIND_ONLY, '--commit', 'HEAD~1');

  expect(reviewed).toMatchObject({
    code: 1,
    json: { coverage: { reviewed: ['orders.js'] }, findings: [{ line: 22, status: 'open' }, { line: 23 }] },
  });
  const { text } = server.requests.at(-1);
  expect(text).toMatch(/Number.isInteger[^]*ENOENT.*untracked.js[^]*ENOENT.*\.env/);
  expect(text).not.toContain('// Later.');
  expect(state()).toEqual(before);
  expect(readdirSync(env.TMPDIR)).toEqual([]);
  // What is still in the branch's code is a finding of the branch too, at today's line.
  expect((await json('findings')).json.findings).toMatchObject([{ title: EMPTY_ORDER.title, line: 24 }]);
});

it('reviews a root commit, a merge and a range, and names what is wrong with any other', async () => {
  const repository = new Repository().commit({ 'first.js': 'a\n' });
  repository.git('checkout', '--quiet', '-b', 'topic');
  repository.commit({ 'one.js': 'b\n' }).commit({ 'two.js': 'c\n' }).git('checkout', '--quiet', 'main');
  repository.commit({ 'meanwhile.js': 'd\n' }).git('merge', '--quiet', '--no-edit', 'topic');
  repository.git('tag', '--annotate', '--message=First', 'v1', 'HEAD~2');
  repository.git('branch', 'apart', repository.git('commit-tree', '-m', 'Apart', 'HEAD^{tree}'));
  const { json } = await setUp(model({}), repository);
  const filesOf = async (...flags) => {
    const { coverage, error } = (await json('review', '--dry-run', ...flags)).json;
    return error?.message ?? coverage.reviewed;
  };

  expect(await filesOf('--commit', 'v1')).toEqual(['first.js']);
  expect(await filesOf('--commit', 'HEAD')).toEqual(['one.js', 'two.js']);
  expect(await filesOf('--commit', 'HEAD', '--files', 'two.js')).toEqual(['two.js']);
  expect(await filesOf('--range', 'main~1..topic')).toEqual(['one.js', 'two.js']);
  expect(await filesOf('--range', 'topic..')).toEqual(['meanwhile.js']);
  expect(await filesOf('--range', 'main..topic')).toContain('there are no changes in main..topic');
  expect(await filesOf('--range', 'main..apart')).toContain('share no history');
  expect(await filesOf('--range', 'main')).toContain('is not a range');
  for (const ref of ['nowhere', '--all', 'HEAD^{tree}'])
    expect(await filesOf(`--commit=${ref}`)).toBe(`"${ref}" is not a branch, tag or commit of this repository.`);

  const shallow = await setUp(model({}), cloneOf(repository, '--depth=1'));
  expect((await shallow.json('review', '--commit', 'HEAD')).json.error.message).toContain('git fetch --deepen=1');
});

it("keeps another branch's findings out of this one, and resumes on that version", async () => {
  const repository = shop();
  repository.git('checkout', '--quiet', '-b', 'topic');
  repository.commit().git('checkout', '--quiet', 'main');
  const { json, server } = await setUp(() => ({ status: 400 }), repository);
  expect((await json(...FIND_ONLY, '--range', 'main..topic')).code).toBe(3);
  server.script = model({ findings });
  expect((await json('resume')).json.findings).toMatchObject([{ line: 22 }, { line: 23 }]);
  expect((await json('findings')).json.findings).toEqual([]);
});

it('does not pass a commit because its change was reviewed before it was committed', async () => {
  const { json, repository } = await setUp(model({ findings }), shop());
  await json(...FIND_ONLY);
  repository.commit();
  expect(await json(...FIND_ONLY, '--commit', 'HEAD')).toMatchObject({ code: 1, json: { findings: [{}, {}] } });
  expect((await json('findings')).json.findings).toHaveLength(2);
});
