import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { AGENTS } from '../../../src/core/agents/registry';
import { endHandover } from '../../../src/core/edits/handover';
import { handOver } from '../../../src/core/execute/terminal';
import { readPlan } from '../../../src/core/plan/reader';
import { emptyEnvironment } from '../../../tools/sandbox';
import { edit, LINES, PLAN, project, setUpPlan, task, withPlan } from '../../support/plans';
import { startCli } from '../../support/plumbline';
import { temporaryFolder } from '../../support/repository';

const withNoAgent = (repository, ...args) => startCli(args, repository.root, emptyEnvironment(temporaryFolder())).done;
const ONE = [task('T1', 'a.js')];

it('prints the waves with no agent installed, and writes nothing', async () => {
  const repository = withPlan(project(), [task('T1', 'a.js', ['T2']), task('T2', 'b.js'), task('T3', 'b.js')]);
  const { code, json } = await withNoAgent(repository, 'execute', PLAN, '--dry-run', '--json');
  expect([code, json.waves]).toEqual([0, [['T2', 'T3'], ['T1']]]);
  expect(existsSync(repository.path('.workflow/plumbline'))).toBe(false);
});

it.each([
  ['T1 → T1', [task('T1', 'a.js', ['T1'])], ['execute', PLAN, '--yes']],
  ['T1 depends on T9', [task('T1', 'a.js', ['T9'])], ['execute', PLAN, '--dry-run']],
  ['.task/T1.json', [], ['execute', PLAN, '--yes']],
  ['no plan at elsewhere', ONE, ['execute', 'elsewhere', '--yes']],
  ['Give --yes', ONE, ['execute', PLAN]],
  ['needs a terminal', ONE, ['execute', PLAN, '--terminal']],
  ['one plain command', ONE, ['execute', PLAN, '--yes', '--allow', 'a && b']],
  ['no edits to undo', ONE, ['undo', PLAN]],
  ['gone.md does not exist', ONE, ['plan', 'gone.md']],
])('exits with 2 and says "%s"', async (message, tasks, args) => {
  const result = await withNoAgent(withPlan(project(), tasks, { task_ids: ['T1'] }), ...args);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

async function handedOver() {
  const rig = await setUpPlan(ONE, {});
  const { root } = rig.repository;
  onTestFinished(() => endHandover(root));
  const handover = await handOver(
    root,
    await readPlan(root, PLAN),
    { way: 'terminal', check: 'none' },
    { env: rig.env, agents: AGENTS },
    {},
  );
  return { ...rig, handover };
}

it('starts no second agent on a plan that is open in a terminal', async () => {
  const { execute } = await handedOver();
  expect(await execute('--again')).toMatchObject({ code: 2, stderr: expect.stringContaining('in a terminal') });
});

it("undoes what the agent of a killed terminal wrote, and none of the user's edits", async () => {
  const { json, handover, repository, server, env } = await handedOver();
  const turns = edit('a.js', 'compute(1)', 'agent');
  server.script = ({ turn }) => turns[turn] ?? { text: 'Done.' };
  const child = spawn(handover.command, ['-p', '--allowedTools=Edit', ...handover.args], {
    cwd: repository.root,
    env,
    stdio: 'ignore',
  });
  await once(child, 'close');
  repository.edit('a.js', (text) => `${text}// Mine.\n`).write({ 'notes.txt': 'Also mine.\n' });
  await endHandover(repository.root);

  expect((await json('undo', PLAN)).json.files).toEqual(['a.js']);
  expect([repository.read('a.js'), repository.read('notes.txt')]).toEqual([`${LINES}// Mine.\n`, 'Also mine.\n']);
});
