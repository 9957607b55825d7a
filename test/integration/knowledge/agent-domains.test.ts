import { expect, it } from 'vitest';
import { readKnowledge } from '../../../src/core/knowledge/knowledge';
import { domainsOfFiles } from '../../../src/core/knowledge/mapping';
import { setUp } from '../../support/plumbline';
import { Repository } from '../../support/repository';
import { onTerminal } from '../../support/terminal';

const FILES = [
  'admin/web/LoanPage.java',
  'portal/LoanApi.java',
  'portal/LoanFineApi.java',
  'base/Clock.java',
  'x/Y.java',
];
const domain = (id: string, roots: string[], keywords: string[] = []) => ({
  id,
  name: id,
  responsibilities: `Looks after ${id}.`,
  keywords,
  roots,
});
const PROPOSAL = {
  reply: {
    domains: [
      domain('Loans', ['**/Loan*', 'src/loans', '../outside'], ['Borrow', 'reader']),
      domain('fines', ['**/LoanFine*'], ['penalty', 'reader']),
      domain('ghosts', ['**/Ghost*']),
    ],
    shared: ['base/'],
  },
};
const library = (script) =>
  setUp(script, new Repository().commit(Object.fromEntries(FILES.map((file) => [file, 'class A {}\n']))));

it('keeps the roots that exist, reports the mapped share, and writes what reads back the same', async () => {
  const { repository, json, takeSteps } = await library(() => PROPOSAL);
  await json('init', '--by-agent', '--dry-run');
  expect(takeSteps()).toEqual([]);

  const { json: shown } = await json('init', '--by-agent');
  expect(shown).toMatchObject({ origin: 'agent', mapped: { files: 5, inDomains: 3, shared: 1 }, written: [] });
  expect(shown.warnings.join()).toMatch(/src\/loans.*\.\.\/outside.*"ghosts"/);
  await json('init', '--by-agent', '--yes');
  expect(takeSteps()).toEqual(['init/domains']);

  const knowledge = await readKnowledge(repository.root);
  expect(knowledge.problems).toEqual([]);
  expect(knowledge.domains).toMatchObject([
    { id: 'loans', keywords: ['borrow'], responsibilities: 'Looks after Loans.', codeRoots: ['**/Loan*'] },
    { id: 'fines', keywords: ['penalty'] },
  ]);
  expect(Object.fromEntries(domainsOfFiles(knowledge, FILES))).toEqual({ loans: FILES.slice(0, 2), fines: [FILES[2]] });
});

it('writes nothing when no proposed domain has code, and resumes into the drafts', async () => {
  const { repository, server, json, takeSteps } = await library(() => ({ reply: { domains: [domain('a', ['b'])] } }));
  expect((await json('init', '--by-agent', '--draft', '--yes')).code).toBe(3);
  expect(repository.git('status', '--porcelain')).toBe('');
  takeSteps();

  server.script = ({ step }) => (step === 'init/domains' ? PROPOSAL : { reply: { responsibilities: 'Some.' } });
  expect((await json('resume')).json.written).toContain('.claude/knowledge/fines/business-rules.md');
  expect(takeSteps().sort()).toEqual(['init/domains', 'init/draft fines', 'init/draft loans']);
});

it.skipIf(process.platform !== 'linux')('is offered by collab, which then goes straight on', async () => {
  const analysis = { reply: { domain: 'any', impact_level: 'none', summary: 'Nothing.' } };
  const { repository, env, takeSteps } = await library(({ step }) => (step === 'init/domains' ? PROPOSAL : analysis));
  const args = ['collab', 'Borrow with no penalty', '--domains', 'loans,fines', '--risk', 'P2'];

  await onTerminal(args, repository.root, { ...env, NO_COLOR: '1' }, [
    ['or Enter for none', '1'],
    ['files?', 'y'],
    ['or Enter for none', ''],
  ]);

  expect(takeSteps().sort()).toEqual(['collab/analyse fines', 'collab/analyse loans', 'init/domains']);
});
