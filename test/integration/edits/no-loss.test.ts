import { expect, it } from 'vitest';
import { outerEnvironment } from '../../support/isolate';
import { isSlowRun } from '../../support/slow';
import { prepareProject, Schedule } from './schedule';

const [FIRST, LAST] = (outerEnvironment.SCHEDULES ?? (isSlowRun ? '21-120' : '1-20')).split('-').map(Number);
const seeds = Array.from({ length: LAST - FIRST + 1 }, (_, i) => FIRST + i);
const events = new Set<string>();
let template: string;

it.each(seeds)('keeps every line that the user saved, in schedule %i', async (seed) => {
  const schedule = new Schedule(seed, (template ??= await prepareProject()));
  await schedule.play();
  for (const event of schedule.story) events.add(event);
});

it('has met every kind of mishap in those schedules, and really taken edits back', () => {
  const kinds = ['cancel', 'error', 'crash', 'switch', 'full-disk', 'second-run', 'resume', 'restored', 'took back'];
  expect(kinds.filter((kind) => !events.has(kind))).toEqual([]);
});
