import { expect, it } from 'vitest';
import * as z from 'zod';
import { AGENTS } from '../../../src/core/agents/registry';
import { revisePlan, startPlanning } from '../../../src/core/plan/planning';
import { startRun } from '../../../src/core/runs/lifecycle';
import { planOf, project, REFUSED, task } from '../../support/plans';
import { setUp, useRealCli } from '../../support/plumbline';

const DRAFT = planOf(task('T1', 'a.js'), task('T2', 'b.js', ['T1']));
const EXPLORATION = {
  project_structure: 'Two modules.',
  relevant_files: ['a.js', 'b.js', 'ghost.js', { path: 'c.js', role: 'create' }],
  ...{ patterns: ['Cents'], dependencies: ['None'], integration_points: ['a.js:1'], constraints: ['Stay fast'] },
  clarification_needs: [{ question: 'Do codes stack?', context: 'Totals.', options: ['Never', 'Always'] }],
};

const planner =
  (special = {}) =>
  ({ step }) =>
    special[step] ?? { reply: step === 'plan/explore' ? EXPLORATION : DRAFT };
const hostOf = (env, more = {}) => ({
  env,
  agents: AGENTS,
  signal: new AbortController().signal,
  onEvent: () => undefined,
  ...more,
});

it('explores, records what it assumed, and saves the three files with the plan left waiting', async () => {
  useRealCli();
  const { repository, json, takeSteps } = await setUp(planner(), project());

  const { code, json: result } = await json('plan', 'Refactor the totals');

  expect([code, result.outcome, result.approval]).toEqual([0, 'passed', 'waiting']);
  expect(takeSteps()).toEqual(['plan/explore', 'plan/draft']);
  expect(result.warnings).toEqual([expect.stringContaining('ghost.js'), expect.stringContaining('Assumed: Never')]);
  const { folder } = result;
  const [, stamp] = /^\.workflow\/\.lite-plan\/refactor-the-totals-(\d{4}(?:-\d\d){5})$/.exec(folder)!;
  const rating = { complexity: 'Medium', estimated_time: '20 minutes', recommended_execution: 'Codex' };
  const plan = { ...DRAFT, ...rating };
  const exploration = { ...EXPLORATION, relevant_files: ['a.js', 'b.js', 'c.js'].map((path) => ({ path })) };
  expect(result.plan).toMatchObject(plan);
  expect(repository.json(`${folder}/plan.json`)).toMatchObject(plan);
  expect(repository.json(`${folder}/exploration.json`)).toMatchObject(exploration);
  expect(repository.json(`${folder}/task.json`)).toMatchObject({
    id: `LP-${stamp}`,
    title: 'Refactor the totals',
    status: 'pending',
    meta: {
      ...rating,
      type: 'planning',
      created_at: expect.stringMatching(/^\d{4}-.*Z$/),
      workflow: 'lite-plan',
      session_id: `refactor-the-totals-${stamp}`,
      session_folder: folder,
    },
    context: {
      requirements: ['Refactor the totals'],
      plan,
      exploration,
      clarifications: [{ question: 'Do codes stack?', answer: 'Never', assumed: true }],
      focus_paths: ['a.js', 'b.js'],
      acceptance: ['The criterion of T1.', 'The criterion of T2.'],
    },
  });
  expect((await json('execute', `${folder}/task.json`, '--dry-run')).json.waves).toEqual([['T1'], ['T2']]);
});

it('plans a docs edit from a .md file in one direct call, and stops there with --yes', async () => {
  const { json, takeSteps } = await setUp(planner(), project().write({ 'my task.md': '\uFEFF# 更新文档\r\n' }));
  expect((await json('plan', 'my task.md', '--yes')).json).toMatchObject({
    folder: expect.stringContaining('/更新文档-'),
    approval: 'approved',
    quickPlan: false,
    plan: { complexity: 'Low' },
  });
  expect(takeSteps()).toEqual(['plan/direct']);
});

it('explores when -e forces it, and plans from the task alone when that fails', async () => {
  const { json, takeSteps } = await setUp(planner({ 'plan/explore': REFUSED }), project());
  expect(await json('plan', '-e', 'Update the README')).toMatchObject({
    code: 0,
    json: { exploration: null, warnings: [expect.stringContaining('Exploring failed')] },
  });
  expect([...new Set(takeSteps())]).toEqual(['plan/explore', 'plan/direct']);
});

it('resumes without exploring again, and falls back to a Quick Plan when the planning model fails', async () => {
  const script = planner({ 'plan/draft': REFUSED, 'plan/direct': REFUSED });
  const { repository, server, json, takeSteps } = await setUp(script, project());
  expect(await json('plan', 'Fix totals')).toMatchObject({ code: 3, json: { outcome: 'incomplete', plan: null } });
  takeSteps();
  server.script = planner({ 'plan/draft': REFUSED });

  const resumed = await json('resume');

  expect(resumed).toMatchObject({ code: 0, json: { quickPlan: true } });
  expect(repository.json(`${resumed.json.folder}/plan.json`)._metadata.label).toBe('Quick Plan');
  expect(takeSteps()).not.toContain('plan/explore');
});

it('gives up on a model that stays silent', async () => {
  const { repository, env } = await setUp(() => ({ hang: true }), project());
  const start = { workflow: 'plan', title: 'Plan', snapshot: repository.git('rev-parse', 'HEAD^{tree}'), options: {} };
  const run = await startRun(repository.root, hostOf(env), [], start, {});
  const step = { name: 'plan/draft', context: '', task: 'Plan.', schema: z.object({}), timeoutMs: 120_000 };

  const result = await run.step({ ...step, role: 'planning', silenceMs: 500, isOptional: true });

  expect(result).toMatchObject({ kind: 'failed', reason: expect.stringContaining('silent for 0.5 s') });
  expect(await run.finish('passed')).toBe('passed');
});

it('asks once more, naming the cycle, when the tasks depend on each other', async () => {
  const cyclic = planOf(task('T1', 'a.js', ['T2']), task('T2', 'b.js', ['T1']));
  const { json, takeSteps } = await setUp(({ text }) => ({ reply: text.includes('T1 → T2 → T1') ? DRAFT : cyclic }));
  expect(await json('plan', 'Update the README')).toMatchObject({ code: 0, json: { plan: DRAFT } });
  expect(takeSteps()).toEqual(['plan/direct', 'plan/direct']);
});

it("plans with the user's answer and feedback, and suggests splitting the task the third time", async () => {
  const { repository, server, env } = await setUp(planner(), project());
  const host = hostOf(env, { inquire: async () => 'Only on Sundays' });
  let { saved } = await startPlanning(repository.root, { task: 'Fix totals' }, host, {});
  const advised: boolean[] = [];

  for (const feedback of ['Make it smaller', 'Make it safer', 'Make it faster']) {
    ({ saved } = await revisePlan(repository.root, saved!, feedback, host, {}));
    advised.push(saved!.own!.warnings.some((warning) => warning.includes('splitting')));
  }

  expect(advised).toEqual([false, false, true]);
  expect(server.requests.at(-1)!.text).toMatch(/Make it smaller[^]*Make it faster/);
  expect(server.requests.at(-1)!.text).toContain('Answer: Only on Sundays');
});
