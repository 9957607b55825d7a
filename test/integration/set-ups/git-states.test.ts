import { existsSync, rmSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { Dice } from '../../../tools/dice';
import { model, reported, setUp } from '../../support/plumbline';
import { Repository, temporaryFolder } from '../../support/repository';

const notebook = (code: string, plot = 'A') =>
  JSON.stringify(
    { cells: [{ cell_type: 'code', outputs: [{ data: { 'image/png': plot.repeat(30_000) } }], source: [code] }] },
    null,
    1,
  );
const ICON = `const ICON = '${'A'.repeat(25_000)}';\n`;

/** For each file, its content as a function of a mark. */
const KINDS = {
  'a.js': (mark) => `run(${mark});\n`,
  'sp ace/é.py': (mark) => `x = ${mark}\n`,
  'n.ipynb': notebook,
  'plots.ipynb': (mark) => notebook('same', mark.at(-2)),
  'icon.jsx': (mark) => `${ICON}use(${mark});\n`,
  'stats/dist/normal.js': (mark) => `mean = ${mark};\n`,
  'dist/out.js': (mark) => `built(${mark});\n`,
  'tsconfig.json': (mark) => `{\n  "@generated/*": ["${mark}"]\n}\n`,
  'data.min.js': (mark) => mark,
  'logo.png': (mark) => Buffer.from(`\0\0\x01${mark}`),
  'seed.sql': (mark) => `version https://git-lfs.github.com/spec/v1\noid sha256:${mark}\n`,
  '.env': (mark) => `KEY=${mark}\n`,
  'yarn.lock': (mark) => mark,
};
const SENT = ['a.js', 'sp ace/é.py', 'n.ipynb', 'icon.jsx', 'stats/dist/normal.js', 'tsconfig.json'];

/** A branch whose files are committed, staged, edited, deleted and new at random, perhaps amid a merge. */
function randomState(dice: Dice) {
  let marks = 0;
  const some = (share: number) =>
    Object.fromEntries(
      Object.entries(KINDS).flatMap(([file, make]) => (dice.chance(share) ? [[file, make(`mark${++marks}_`)]] : [])),
    );
  const repository = new Repository().commit({ 'package.json': '{}', 'gone.js': 'old();\n', ...some(0.6) });
  const inner = dice.chance(0.4) && new Repository(repository.path('vendored')).commit({ 'x.js': 'safe();\n' });
  repository.commit().git('branch', 'feature');
  repository.commit({ 'theirs.js': 'theirs();\n' }).git('checkout', '--quiet', 'feature');
  if (dice.chance(0.7)) repository.commit(some(0.3));
  const isMerging = dice.chance(0.3);
  if (isMerging) repository.git('merge', '--quiet', '--no-commit', '--no-ff', 'main');
  repository.write({ ...some(0.15), ...(dice.chance(0.2) && { 'gone.js': null }) }).git('add', '--all');
  repository.write(some(0.15));
  if (inner && dice.chance(0.6)) inner.write({ 'x.js': 'risky();\n' });
  return repository;
}

const namesFrom = (repository: Repository, ...args: string[]) =>
  repository
    .git(...args, '-z')
    .split('\0')
    .filter(Boolean);

it.each(Array.from({ length: 24 }, (_, i) => i + 1))(
  'sends or lists every path that differs, in git state %i',
  async (seed) => {
    const dice = new Dice(seed);
    const repository = randomState(dice);
    const flags = dice.pick([[], [], ['--staged'], ['--base', 'main']]);
    const { json, server } = await setUp(model({}), repository);

    const { coverage, warnings, scope } = (await json('review', '--quick', '--allow-empty', ...flags)).json;

    const isMerging = existsSync(repository.path('.git/MERGE_HEAD'));
    const base = isMerging ? 'main' : repository.git('merge-base', 'main', 'HEAD');
    const isBranch = scope.label.includes(' against ');
    const differing =
      flags[0] === '--staged'
        ? namesFrom(repository, 'diff', '--cached', '--name-only', '--no-renames')
        : [
            ...namesFrom(repository, 'diff', '--name-only', '--no-renames', isBranch ? base : 'HEAD'),
            ...namesFrom(repository, 'ls-files', '--others'),
          ];
    const listed = [...coverage.reviewed, ...coverage.skipped.map(({ file }) => file)];
    expect(differing.filter((file) => !file.startsWith('.workflow/') && !listed.includes(file))).toEqual([]);
    expect(coverage.reviewed.filter((file) => file !== 'gone.js').sort()).toEqual(
      SENT.filter((file) => differing.includes(file)).sort(),
    );
    if (flags[0] !== '--staged')
      for (const file of coverage.reviewed.filter((each) => each !== 'gone.js'))
        expect(server.requests[0].text).toContain(/mark\d+_/.exec(repository.read(file))[0]);
    const hasCommits = repository.git('rev-list', 'main..HEAD') !== '';
    if (!flags.length && hasCommits && !isBranch) expect(warnings.join()).toContain('--base main');
  },
);

it("takes the nearest copy of the main line for its base, where a fork's origin lags", async () => {
  const repository = new Repository().commit();
  repository.git('update-ref', 'refs/remotes/origin/main', 'HEAD');
  repository.git('checkout', '--quiet', '-b', 'feature');
  repository.commit({ 'theirs.js': 'a();\n' }).git('update-ref', 'refs/remotes/upstream/main', 'HEAD');
  const { json } = await setUp(model({}), repository.commit({ 'mine.js': 'b();\n' }));
  expect((await json('review', '--dry-run')).json.coverage.reviewed).toEqual(['mine.js']);
});

it.each([
  ['--depth=1', 'shallow clone with no base branch'],
  ['--filter=blob:none', 'partial clone lacks'],
])('does not pass a clone made with %s that lacks the base', async (flag, message) => {
  const origin = new Repository().commit({ 'a.js': 'one();\n' });
  origin.git('config', 'uploadpack.allowFilter', 'true');
  origin.git('checkout', '--quiet', '-b', 'feature');
  const clone = temporaryFolder();
  origin.commit({ 'a.js': 'two();\n' }).git('clone', '--quiet', flag, pathToFileURL(origin.root).href, clone);
  rmSync(origin.root, { recursive: true });
  const { run } = await setUp(model({}), new Repository(clone));
  expect(await run('review', '--allow-empty')).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

it('keeps findings with their branch, and takes them along to one that is started from it', async () => {
  const repository = new Repository().commit({ 'a.js': 'const shared = load();\n' });
  repository.git('checkout', '--quiet', '-b', 'feature');
  repository.commit({ 'a.js': 'const shared = load();\nshared.drop();\n' });
  const findings = { all: [reported('Load can fail', 'high', 'a.js', 'const shared = load();')] };
  const { json } = await setUp(model({ findings }), repository);
  const listedOn = async (...branch: string[]) => {
    repository.git('checkout', '--quiet', ...branch);
    return (await json('findings')).json.findings.length;
  };
  await json('review', '--quick');

  expect(await listedOn('main')).toBe(0);
  expect((await json('fix', '--yes')).code).toBe(2);
  expect(await listedOn('feature')).toBe(1);
  await listedOn('-b', 'stacked');
  repository.commit({ 'a.js': '// Edited.\nconst shared = load();\n' });
  expect(await listedOn('stacked')).toBe(1);
  expect(await listedOn('main')).toBe(0);
  repository.git('merge', '--quiet', 'feature');
  expect(await listedOn('main')).toBe(1);
});
