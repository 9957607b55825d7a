import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { readKnowledge } from '../../../src/core/knowledge/knowledge';
import type { Script } from '../../../tools/model-server';
import { LIBRARY, LIBRARY_CODE, REGISTRY, SETTINGS } from '../../support/domains';
import { setUp, useRealCli } from '../../support/plumbline';
import { Repository, temporaryFolder, type Files } from '../../support/repository';

const library = (files: Files = {}, script?: Script) =>
  setUp(script, new Repository().commit({ ...LIBRARY_CODE, ...files }));

const drafter: Script = ({ step }) => ({
  reply: {
    responsibilities: `Answers for ${step.split(' ')[1]}.`,
    keywords: step.endsWith('loans') ? ['Borrow', 'reader', 'fine'] : ['reader'],
    rules: [
      {
        kind: 'validation',
        rule: 'At most five books. ![x](y)',
        file: 'src/loans/desk.ts',
        snippet: "if (count > 5)  throw new Error('Too many books');",
      },
      { kind: 'state', rule: 'An invented rule', file: 'src/loans/desk.ts', snippet: 'this.state = "overdue"' },
    ],
    entities: [],
  },
});

it('writes nothing without --yes, and calls no agent in a dry run', async () => {
  const { repository, run, json, takeSteps } = await library();
  expect(await run('init')).toMatchObject({ code: 0, stdout: expect.stringContaining('run it again with --yes') });
  const dry = await json('init', '--dry-run', '--draft', '--yes');
  expect(dry.json.domains.map(({ id }) => id)).toEqual(['catalog', 'fines', 'loans', 'members']);
  expect([repository.git('status', '--porcelain'), takeSteps()]).toEqual(['', []]);
});

it.each(['en', 'zh-CN'])('writes drafts in %s that read back without a mistake', async (language) => {
  const { repository, json } = await library(
    language === 'en' ? {} : { [SETTINGS]: `project:\n  output_language: ${language}\n` },
  );
  const { written } = (await json('init', '--yes')).json;
  for (const file of written.filter((name) => name.endsWith('.md')))
    expect(repository.read(file)).toContain(language === 'en' ? '**Draft**' : '**草稿**');
  const knowledge = await readKnowledge(repository.root);
  expect(knowledge.problems).toEqual([]);
  expect(knowledge.domains[2]).toMatchObject({
    id: 'loans',
    keywords: expect.arrayContaining(['loan', 'loans']),
    codeRoots: ['src/loans'],
  });
  expect(knowledge.calls).toMatchObject([
    { from: 'fines', to: 'loans', callee: 'src/loans/desk.ts (Desk)' },
    { from: 'loans', to: 'catalog', caller: 'src/loans/desk.ts' },
  ]);
  expect(knowledge.sharedResources).toMatchObject([{ name: 'src/common/clock.ts', consumers: ['fines', 'loans'] }]);
  expect((await json('init', '--yes')).json.written).toEqual([]);
});

it('shows its addition to CLAUDE.md, and keeps the bytes, encoding and line ends', async () => {
  const before = iconv.encode('# Café rules\r\nBe kind.', 'utf16le', { addBOM: true });
  const { repository, run } = await library({ 'CLAUDE.md': before });
  expect((await run('init', '--yes', '--domains', 'Loans,fines')).stdout).toMatch(
    /Added at the end of CLAUDE.md\n {2}\+ ## Domain Routing/,
  );
  const after = readFileSync(repository.path('CLAUDE.md'));
  expect(after.subarray(0, before.length)).toEqual(before);
  expect(iconv.decode(after.subarray(before.length), 'utf16le')).toMatch(
    /^\r\n\r\n## Domain Routing\r\n([^\n]*\r\n)+$/,
  );
  expect((await readKnowledge(repository.root)).domains.map(({ id }) => id)).toEqual(['fines', 'loans']);
});

it('only adds what a project with a registry lacks', async () => {
  const { repository, json } = await library(LIBRARY);
  expect((await json('init', '--yes')).json.written).toEqual(
    ['catalog', 'loans', 'fines', 'members'].map((id) => `.claude/knowledge/${id}/00-index.md`),
  );
  expect(repository.git('diff', '--name-only')).toBe('');
});

it('keeps the files about all domains whole when only some are named', async () => {
  const { repository, run } = await library({ [REGISTRY]: LIBRARY[REGISTRY] });
  await run('init', '--yes', '--domains', 'members');
  expect((await readKnowledge(repository.root)).calls).toHaveLength(2);
  expect(readdirSync(repository.path('.claude/knowledge'))).toEqual(['common', 'members']);
});

it.each<[Files, string[], string]>([
  [{}, ['--domains', 'lons'], '"lons" is not among the domains: catalog'],
  [{ [SETTINGS]: 'paths: [' }, [], 'ecw.yml:1'],
  [{ [REGISTRY]: '# Soon' }, [], 'is never overwritten'],
  [{ [REGISTRY]: '## loans\n- Knowledge Root: .git/notes\n' }, [], 'no place for a knowledge file'],
])('refuses %j %j and writes nothing', async (files, flags, message) => {
  const { repository, run } = await library(files);
  expect(await run('init', '--yes', ...flags)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect(repository.git('status', '--porcelain')).toBe('');
});

it('writes nothing through a link out of the repository', async () => {
  const { repository, run } = await library();
  const elsewhere = temporaryFolder();
  symlinkSync(elsewhere, repository.path('.claude'));
  expect((await run('init', '--yes')).code).toBe(2);
  expect([readdirSync(elsewhere), existsSync(repository.path('CLAUDE.md'))]).toEqual([[], false]);
});

it("keeps of an agent's draft what the code bears out, and pays once for preview and writing", async () => {
  useRealCli();
  const { repository, json, takeSteps } = await library({}, drafter);
  const flags = ['init', '--draft', '--domains', 'loans,fines'];
  const shown = await json(...flags);
  expect(shown.json.warnings).toContain('loans: left out 1 drafted entry whose quote is not in the code.');
  await json(...flags, '--yes');
  expect(takeSteps().sort()).toEqual(['init/draft fines', 'init/draft loans']);
  const rules = repository.read('.claude/knowledge/loans/business-rules.md');
  expect(rules).toContain('- At most five books. !\\[x\\](y) (`src/loans/desk.ts:5`)');
  expect(rules).toContain('**Draft**, written by an agent');
  expect(rules).not.toContain('invented');
  const { domains, problems } = await readKnowledge(repository.root);
  expect(domains[1]).toMatchObject({
    responsibilities: 'Answers for loans.',
    keywords: ['loan', 'loans', 'desk', 'borrow'],
  });
  expect(problems).toEqual([]);
});

it('drafts later what is missing, and only suggests keywords for a table that is there', async () => {
  const { repository, json } = await library(LIBRARY, drafter);
  const { written, warnings } = (await json('init', '--draft', '--yes', '--domains', 'loans')).json;
  expect(written).toContain('.claude/knowledge/loans/business-rules.md');
  expect(warnings).toContain('The routing table stays as it is. You could add to loans: reader.');
  expect(repository.git('diff', '--name-only')).toBe('');
});

it('writes nothing while a draft is missing, and resumes with that one alone', async () => {
  const failing: Script = (request) =>
    request.step.endsWith('fines') ? { status: 400, message: 'No.' } : drafter(request);
  const { repository, server, json, takeSteps } = await library({}, failing);
  expect(await json('init', '--draft', '--yes', '--domains', 'loans,fines')).toMatchObject({
    code: 3,
    json: { outcome: 'incomplete', written: [] },
  });
  takeSteps();
  server.script = drafter;
  expect((await json('resume')).code).toBe(0);
  expect(takeSteps()).toEqual(['init/draft fines']);
  expect(repository.read('.claude/knowledge/fines/data-model.md')).toContain('No entity was found.');
});
