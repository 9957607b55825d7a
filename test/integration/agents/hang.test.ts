import { readdirSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { descendantsOf } from '../../../src/core/process/process-tree';
import { isRunning } from './processes';
import { rig } from './rig';
import { SUBJECTS } from './subjects';

describe.each(SUBJECTS)('$name', (subject) => {
  it.each(['timeout', 'cancelled'])('leaves no process or file when a hanging call ends as %s', async (kind) => {
    const { call, server, controller, env } = await rig(subject);
    const timers = vi.spyOn(globalThis, 'setTimeout');
    const timeoutMs = 123_456;
    const earlier = await descendantsOf(process.pid);
    let started: number[] = [];
    server.script = async () => {
      started = (await descendantsOf(process.pid)).filter((pid) => isRunning(pid) && !earlier.includes(pid));
      // The limit is reached once the model hangs, however long the CLI took to get there.
      const [expire, , ...args] = timers.mock.calls.find(([, delay]) => delay === timeoutMs)!;
      if (kind === 'timeout') (expire as (...values: unknown[]) => void)(...args);
      else controller.abort();
      return { hang: true };
    };

    const answer = await call({ timeoutMs }).finally(() => timers.mockRestore());

    expect(answer).toMatchObject({ failure: { kind } });
    expect(started).not.toEqual([]);
    await expect.poll(() => started.filter(isRunning), { timeout: 30_000 }).toEqual([]);
    expect(readdirSync(process.env.TMPDIR!).filter((name) => name.startsWith('plumbline-'))).toEqual([]);
    if (subject.id === 'qwen') expect(readdirSync(path.join(env.HOME!, '.cache/plumbline'))).toEqual([]);
  });
});
