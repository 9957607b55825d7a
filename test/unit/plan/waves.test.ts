import fc from 'fast-check';
import { expect, it } from 'vitest';
import { applyEdit } from '../../../src/core/plan/update-plan';
import { parallelBatchesOf, wavesOf } from '../../../src/core/plan/waves';
import { task } from '../../support/plans';

const idsOf = (groups) => groups.map((group) => group.map(({ id }) => id).join(''));
const chain = [task('A', 'a'), task('B', 'b', ['A']), task('C', 'c', ['B'])];

it('orders a task after one that is listed later', () => {
  expect(idsOf(wavesOf([task('A', '', ['C']), task('B', ''), task('C', '')]))).toEqual(['BC', 'A']);
});

it.each([
  [[task('A', '', ['B']), task('B', '', ['C']), task('C', '', ['B'])], 'cycle: B → C → B.'],
  [[task('A', '', ['A'])], 'cycle: A → A.'],
  [[task('A', '', ['Z'])], 'A depends on Z'],
  [[task('A', ''), task('A', '')], 'Two tasks have the id A'],
])('names what cannot be ordered (%#)', (tasks, message) => {
  expect(() => wavesOf(tasks)).toThrow(message);
});

it('puts every task once, in the wave after its latest dependency', () => {
  const graphs = fc.array(fc.array(fc.nat(), { maxLength: 3 }), { maxLength: 15 }).chain((edges) => {
    const tasks = edges.map((to, i) => task(`T${i}`, '', i ? to.map((n) => `T${n % i}`) : []));
    return fc.shuffledSubarray(tasks, { minLength: tasks.length });
  });
  const property = fc.property(graphs, (tasks) => {
    const waves = wavesOf(tasks);
    const waveOf = (id) => waves.findIndex((wave) => wave.some((each) => each.id === id));
    expect(waves.flat()).toHaveLength(tasks.length);
    for (const { id, depends_on } of tasks) expect(waveOf(id)).toBe(Math.max(-1, ...depends_on.map(waveOf)) + 1);
  });
  fc.assert(property, { seed: 5 });
});

it.each([
  ['src/a.js', 'src/a.jsx', ['AB']],
  ['src/*.js', 'test/a.js', ['AB']],
  ['src/a.js', 'src/A.js', ['A', 'B']],
  ['src', 'src/a.js', ['A', 'B']],
  ['src/*.js', 'src/a.js', ['A', 'B']],
  ['', 'src/a.js', ['A', 'B']],
])('batches tasks on "%s" and "%s" as %j', (one, other, batches) => {
  expect(idsOf(parallelBatchesOf([task('A', one), task('B', other)]))).toEqual(batches);
});

it('moves a task, but not past either end', () => {
  const moved = (id, by) => applyEdit(chain, { kind: 'move', id, by });
  expect(idsOf([moved('A', 1), moved('C', -1), moved('A', -1), moved('C', 1)])).toEqual(['BAC', 'ACB', 'ABC', 'ABC']);
});

it("hands a dropped task's dependencies on, and keeps the last task", () => {
  expect(applyEdit(chain, { kind: 'drop', id: 'B' })).toEqual([chain[0], task('C', 'c', ['A'])]);
  expect(() => applyEdit([chain[0]], { kind: 'drop', id: 'A' })).toThrow('Cancel the plan');
});

it('changes a task, unless that makes a cycle', () => {
  const changed = task('A', 'other.js', [], { title: 'New' });
  expect(applyEdit(chain, { kind: 'change', task: changed })).toEqual([changed, chain[1], chain[2]]);
  expect(() => applyEdit(chain, { kind: 'change', task: task('A', 'a', ['C']) })).toThrow('cycle');
});
