import { readdirSync, statSync, unlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { InputError } from '../errors';
import { uniqueName } from './small-files';

const STALE_MS = 5000;
const MAX_WAIT_MS = 12_000;

/**
 * Runs a short read-then-write alone, across processes. Each leaves a claim and goes on only if it sees no other, so
 * nobody ever has to break a lock: the claim of a killed process just stops counting.
 */
export async function withLock<T>(folder: string, work: () => T): Promise<T> {
  const started = Date.now();
  for (let attempt = 1; Date.now() - started < MAX_WAIT_MS; attempt++) {
    const mine = `${uniqueName()}.claim`;
    writeFileSync(path.join(folder, mine), '', { flag: 'wx' });
    try {
      const others = readdirSync(folder).filter((name) => name.endsWith('.claim') && name !== mine);
      if (!others.some((name) => stillCounts(path.join(folder, name)))) return work();
    } finally {
      withdraw(path.join(folder, mine));
    }
    await new Promise((resolve) => setTimeout(resolve, Math.random() * Math.min(attempt * 10, 100)));
  }
  throw new InputError('Another Plumbline process is still changing the modes of this project. Try again.');
}

function stillCounts(claim: string): boolean {
  const madeAt = statSync(claim, { throwIfNoEntry: false })?.mtimeMs;
  if (madeAt === undefined) return false;
  if (Math.abs(Date.now() - madeAt) < STALE_MS) return true;
  withdraw(claim);
  return false;
}

function withdraw(claim: string): void {
  try {
    unlinkSync(claim);
  } catch {
    // Another process found it stale first.
  }
}
