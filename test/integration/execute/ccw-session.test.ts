import { expect, it } from 'vitest';
import { project, statesOf, working, write } from '../../support/plans';
import { setUp } from '../../support/plumbline';

const SESSION = '.workflow/active/WFS-loans';

it('carries out the tasks that a CCW session has left, and verify then finds their criteria', async () => {
  const taskFile = (id: string, status: string) => ({
    [`${SESSION}/.task/${id}.json`]: JSON.stringify({
      id,
      title: `Do ${id}`,
      status,
      context: { acceptance: [`${id} works.`] },
    }),
  });
  const repository = project().commit({
    [`${SESSION}/workflow-session.json`]: JSON.stringify({ project: 'Loans' }),
    ...taskFile('IMPL-1', 'completed'),
    ...taskFile('IMPL-2', 'pending'),
  });
  const executing = working({ 'IMPL-2': write('loan.js', 'lend();\n') });
  const { json, run, takeSteps } = await setUp(
    (request) => (request.step.startsWith('verify') ? { reply: { findings: [] } } : executing(request)),
    repository,
  );
  expect((await run('execute', 'WFS-loans', '--dry-run')).stdout).toContain('Do IMPL-1 (already completed)');

  expect(statesOf(await json('execute', 'WFS-loans', '--yes'))).toEqual(['done', 'done']);

  expect(takeSteps()).toEqual([expect.stringContaining('IMPL-2')]);
  expect(repository.git('status', '--porcelain').trim()).toBe('?? loan.js');
  expect((await json('verify', '--risk', 'P2')).json.requirements).toMatchObject([
    { id: 'IMPL-1.1', text: 'IMPL-1 works.' },
    { id: 'IMPL-2.1', text: 'IMPL-2 works.' },
  ]);
});
