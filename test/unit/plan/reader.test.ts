import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { readPlan } from '../../../src/core/plan/reader';
import { markPlan } from '../../../src/core/plan/update-plan';
import { planOf, task } from '../../support/plans';
import { temporaryFolder } from '../../support/repository';

function rootWith(files: Record<string, unknown>) {
  const root = temporaryFolder();
  mkdirSync(path.join(root, 'plan/.task'), { recursive: true });
  for (const [name, json] of Object.entries(files)) writeFileSync(path.join(root, 'plan', name), JSON.stringify(json));
  return root;
}

const tasksOf = async (files) => (await readPlan(rootWith(files), 'plan')).plan.tasks;

it('runs the tasks of a plan without ids in the listed order', async () => {
  expect(await tasksOf({ 'plan.json': planOf({ title: 'One' }, { title: 'Two' }) })).toMatchObject([
    { id: 'T1', depends_on: [] },
    { id: 'T2', depends_on: ['T1'] },
  ]);
});

it('reads the files of an inline task without their places and remarks', async () => {
  const files = ['src\\b.js (NEW)', 'app/(shop)/page.js', './c.js:total:1-9'];
  const inline = { id: 'T1', title: 'One', files, modification_points: [{ file: 'a.js', change: 'Round it' }] };
  expect(await tasksOf({ 'plan.json': planOf(inline) })).toMatchObject([
    { file: 'src/b.js', files: ['app/(shop)/page.js', 'c.js', 'a.js'], implementation: ['a.js — Round it'] },
  ]);
});

it('keeps the order of a plan that gives only wave numbers', async () => {
  const tasks = [1, 1, 3, 4].map((wave, i) => ({ id: 'ABCD'[i], title: 'Work', wave }));
  const read = await tasksOf({ 'plan.json': planOf(...tasks) });
  expect(read.map(({ depends_on }) => depends_on.join(''))).toEqual(['', '', 'AB', 'C']);
});

it('reads flat and nested task files', async () => {
  const tasks = await tasksOf({
    'plan.json': { goal: 'Goal', task_ids: ['A', 'IMPL-1'] },
    '.task/A.json': { title: 'Flat', files: [{ path: 'a.js' }], convergence: { criteria: ['Holds'] } },
    '.task/TASK-IMPL-1.json': { title: 'Nested', context: { depends_on: ['A'], acceptance: ['Too'] } },
  });
  expect(tasks).toMatchObject([
    { id: 'A', file: 'a.js', acceptance: ['Holds'] },
    { id: 'IMPL-1', depends_on: ['A'], acceptance: ['Too'] },
  ]);
});

it("reads another tool's task.json with its answers", async () => {
  const context = { requirements: ['Do it'], plan: planOf(task('T1', 'a.js')), clarifications: { 'How?': 'Well' } };
  expect(await readPlan(rootWith({ 'task.json': { context } }), 'plan/task.json')).toMatchObject({
    requirements: 'Do it',
    plan: { tasks: [task('T1', 'a.js')] },
    clarifications: [{ question: 'How?', answer: 'Well' }],
    own: undefined,
  });
});

it.each([
  [{ summary: 'Nothing' }, 'no list named "tasks" or "task_ids"'],
  [{ task_ids: ['T1'] }, 'missing: .task/T1.json'],
  [planOf(null), 'does not say what T1 is'],
])('says what %j is missing', async (plan, message) => {
  await expect(tasksOf({ 'plan.json': plan })).rejects.toThrow(message);
});

it("follows the user's edits to its own plan.json, and approves it without rewriting it", async () => {
  const edited = planOf(task('T1', 'edited.js', [], { reminder: 'Ask first' }));
  const mirror = { meta: { plumbline: { approval: 'waiting' } }, context: { plan: planOf(task('T1', 'old.js')) } };
  const root = rootWith({ 'plan.json': edited, 'task.json': mirror });

  const saved = await readPlan(root, 'plan/task.json');
  await markPlan(root, saved, 'pending');

  expect(saved.plan.tasks[0].file).toBe('edited.js');
  expect((await readPlan(root, 'plan')).approval).toBe('approved');
  expect(readFileSync(path.join(root, 'plan/plan.json'), 'utf8')).toBe(JSON.stringify(edited));
});
