import { expect, it } from 'vitest';
import { domainProject } from '../../support/collab';
import { task } from '../../support/plans';
import { planning, reply, setUpMode } from '../modes/rig';

const CONFIG = '.workflow/plumbline.yml';
const KINDS = ['.claude/ecw/session-data', '.workflow/.lite-plan', '.workflow/.research', '.workflow/active'];
const evidence = [{ shows: 'It is a class.', file: 'src/stock/shelf.js', snippet: 'export class Shelf {}' }];

/** Runs everything that writes a plan or a report, and gives the kinds of them that git then sees. */
async function seenByGit(committed = {}) {
  const { json, repository } = await setUpMode(
    {
      ...planning(task('T1', 'src/stock/shelf.js')),
      'ralph/questions': reply({ questions: ['What is a shelf?'] }),
      'ralph/answer': reply({ status: 'answered', answer: 'A class.', evidence }),
      'collab/analyse': reply({ domain: 'any', impact_level: 'none', summary: 'None.' }),
    },
    domainProject().commit({ 'notes.txt': 'A note.', ...committed }),
  );
  await json('plan', 'Rename a word');
  await json('mode', 'start', 'ralph', 'What is a shelf?');
  await json('collab', 'Refund a closed order');
  await json('sessions', 'new', 'Shelves');
  repository.write({ 'notes.txt': 'Another note.' });
  await json('review', '--quick');
  repository.git('checkout', 'notes.txt');
  expect(KINDS.filter((kind) => repository.git('status', '--porcelain', '--ignored', '-uall', kind))).toEqual(KINDS);
  const seen = repository.git('status', '--porcelain', '-uall').split('\n').filter(Boolean);
  return [...new Set(seen.map((line) => KINDS.find((kind) => line.includes(kind)) ?? line))];
}

it('leaves nothing for git to show after a plan, research, collab and a review', async () => {
  expect(await seenByGit()).toEqual([]);
});

it('shows git the kinds of reports that the project already tracks', async () => {
  const tracked = { '.workflow/archives/WFS-old/workflow-session.json': '{}', '.workflow/.research/old.md': 'Old.' };
  expect(await seenByGit(tracked)).toEqual(['.workflow/.research', '.workflow/active']);
});

it('shows git all of them when the team asks', async () => {
  expect(await seenByGit({ [CONFIG]: 'commitReports: true\n' })).toEqual(KINDS);
});
