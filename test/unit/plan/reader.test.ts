import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { readPlan } from '../../../src/core/plan/reader';
import { markPlan } from '../../../src/core/plan/update-plan';
import { wavesOf } from '../../../src/core/plan/waves';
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

const wavesIn = async (files) => wavesOf(await tasksOf(files)).map((wave) => wave.map(({ id }) => id).join());
const bare = (id: string, more = {}) => ({ id, title: `Do ${id}`, ...more });

it.each([
  ['a list of waves', { waves: [{ task_ids: ['C'] }, { tasks: ['A', 'B'] }] }, ['C', 'A,B']],
  ['lines of text', { execution_order: ['Wave 1: B, C', 'Wave 2: A'] }, ['B,C', 'A']],
  [
    'phases',
    { flow_control: { execution_order: [{ tasks: ['B', 'A'], type: 'sequential' }, { tasks: ['C'] }] } },
    ['B', 'A', 'C'],
  ],
])('follows an order that is given as %s', async (_, order, expected) => {
  expect(await wavesIn({ 'plan.json': { ...planOf(bare('A'), bare('B'), bare('C')), ...order } })).toEqual(expected);
});

it('adds the waves of task files to their dependencies, unless the two disagree', async () => {
  const files = (depends_on: string[]) => ({
    'plan.json': { task_ids: ['A', 'B', 'C'] },
    '.task/A.json': bare('A', { wave: 1 }),
    '.task/B.json': bare('B', { wave: 1, depends_on }),
    '.task/C.json': bare('C', { wave: 2 }),
  });
  expect(await wavesIn(files(['A']))).toEqual(['A', 'B', 'C']);
  expect(await wavesIn(files(['C']))).toEqual(['A,C', 'B']);
});

it("opens a fix plan's folder, with its root cause and criteria", async () => {
  const tasks = [bare('FIX1', { verification: ['A late book is fined.'] })];
  const json = { summary: 'Fines are lost.', root_cause: 'A day is dropped.', strategy: 'immediate_patch', tasks };
  expect(await readPlan(rootWith({ 'fix-plan.json': json }), 'plan')).toMatchObject({
    source: 'plan',
    plan: {
      approach: 'Root cause: A day is dropped.\n\nimmediate_patch',
      tasks: [{ acceptance: ['A late book is fined.'] }],
    },
  });
});

it('opens a session as its subtasks, without those that were called off', async () => {
  const files = {
    'workflow-session.json': { project: 'Loans', tasks: ['a summary'] },
    '.task/IMPL-1.json': bare('IMPL-1', { status: 'completed', context: { acceptance: ['It lends.'] } }),
    '.task/IMPL-2.json': bare('IMPL-2', { status: 'container', context: { depends_on: ['IMPL-1'] } }),
    '.task/IMPL-2.1.json': bare('IMPL-2.1'),
    '.task/IMPL-2.2.json': bare('IMPL-2.2', { status: 'cancelled' }),
    '.task/IMPL-10.json': bare('IMPL-10', { dependencies: ['IMPL-2'] }),
  };
  expect(await readPlan(rootWith(files), 'plan/workflow-session.json')).toMatchObject({
    source: 'plan',
    title: 'Loans',
    completed: ['IMPL-1'],
    plan: {
      tasks: [
        { id: 'IMPL-1', acceptance: ['It lends.'] },
        { id: 'IMPL-2.1', depends_on: ['IMPL-1'] },
        { id: 'IMPL-10', depends_on: ['IMPL-2.1'] },
      ],
    },
  });
});

it('completes a list of ids or summaries from the task files', async () => {
  const files = {
    'plan.json': planOf('A', bare('B')),
    '.task/A.json': { title: 'Lend' },
    '.task/B.json': { title: 'Older title', convergence: { criteria: ['It returns.'] } },
  };
  expect(await tasksOf(files)).toMatchObject([
    { id: 'A', title: 'Lend' },
    { id: 'B', title: 'Do B', acceptance: ['It returns.'] },
  ]);
});
