import path from 'node:path';
import { expect, it } from 'vitest';
import { PLAN, setUpPlan, task, working, write } from '../../support/plans';

const SESSION = '20260102-0900';

async function executeUnder(autoContinue: string) {
  const turns = { T1: write('c.js', 'export const discount = 5;\n') };
  const { repository, server, execute } = await setUpPlan([task('T1', 'c.js')], turns);
  const met = { id: 'T1.1', verdict: 'met', evidence: [{ file: 'c.js', snippet: 'export const discount = 5;' }] };
  server.script = (request) =>
    request.step.startsWith('verify/') ? { reply: { requirements: [met], findings: [] } } : working(turns)(request);
  const plumbline = { approval: 'approved', ecw_session: SESSION, risk: 'P2' };
  repository.write({
    [`${PLAN}/task.json`]: JSON.stringify({
      meta: { plumbline },
      context: { plan: repository.json(`${PLAN}/plan.json`) },
    }),
    [path.posix.join('.claude/ecw/session-data', SESSION, 'session-state.md')]:
      `<!-- ECW:STATUS:START -->\n- **Auto-Continue**: ${autoContinue}\n<!-- ECW:STATUS:END -->\n`,
  });
  return (await execute()).json;
}

it("verifies a finished plan unasked only when the plan's session says to go on", async () => {
  expect(await executeUnder('yes')).toMatchObject({
    outcome: 'passed',
    check: { risk: 'P2', requirements: [{ id: 'T1.1', verdict: 'met' }] },
  });
  expect((await executeUnder('no')).check).toBeUndefined();
});
