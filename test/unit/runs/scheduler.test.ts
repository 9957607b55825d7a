import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Scheduler } from '../../../src/core/runs/scheduler';

const LONG = 50_000;

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

async function hasSettled(promise) {
  const settled = vi.fn();
  void promise.then(settled);
  await vi.advanceTimersByTimeAsync(0);
  return settled.mock.calls.length > 0;
}

function queue(scheduler, count) {
  const started = [];
  for (let i = 0; i < count; i++) void scheduler.schedule(() => new Promise((finish) => started.push({ i, finish })));
  return started;
}

it('starts work in order, and no more at once than its limit', async () => {
  const started = queue(new Scheduler(2), 4);
  await vi.advanceTimersByTimeAsync(0);
  expect(started.map(({ i }) => i)).toEqual([0, 1]);
  started[1].finish();
  await vi.advanceTimersByTimeAsync(0);
  expect(started.map(({ i }) => i)).toEqual([0, 1, 2]);
});

it('holds back calls with the same prefix until the first is being answered', async () => {
  const scheduler = new Scheduler(7);
  const release = await scheduler.warmUp('a', LONG);
  const second = scheduler.warmUp('a', LONG);
  expect(await hasSettled(second)).toBe(false);
  expect(await hasSettled(scheduler.warmUp('b', LONG))).toBe(true);
  release();
  expect(await hasSettled(second)).toBe(true);
});

it('does not wait for ever for a first call that hangs', async () => {
  const scheduler = new Scheduler(7);
  await scheduler.warmUp('a', LONG);
  const second = scheduler.warmUp('a', LONG);
  await vi.advanceTimersByTimeAsync(15_000);
  expect(await hasSettled(second)).toBe(true);
});

it('does not wait for a prefix too short to be worth it', async () => {
  const scheduler = new Scheduler(7);
  await scheduler.warmUp('a', 100);
  expect(await hasSettled(scheduler.warmUp('a', 100))).toBe(true);
});

it('halves its limit once for each burst of rate limits, down to one', async () => {
  const scheduler = new Scheduler(7);
  const limits = [];
  for (let burst = 0; burst < 4; burst++) {
    limits.push(scheduler.slowDown());
    expect(scheduler.slowDown()).toBeUndefined();
    await vi.advanceTimersByTimeAsync(5000);
  }
  expect(limits).toEqual([4, 2, 1, undefined]);
  const started = queue(scheduler, 3);
  await vi.advanceTimersByTimeAsync(0);
  expect(started).toHaveLength(1);
});
