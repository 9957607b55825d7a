import { Worker } from 'node:worker_threads';

const EVERY_SECONDS = 10;

// A thread of its own, because the work blocks this one until its programs have ended.
const TICKER = `
  let seconds = 0;
  setInterval(() => require('fs').writeSync(2, '  still working, ' + (seconds += ${EVERY_SECONDS}) + ' s\\n'), ${EVERY_SECONDS * 1000});
`;

/** Says what is being done, then gives a sign of life every few seconds until it is. */
export function withProgress<T>(message: string, work: () => T): T {
  console.error(message);
  const ticker = new Worker(TICKER, { eval: true, execArgv: [] });
  ticker.unref();
  try {
    return work();
  } finally {
    void ticker.terminate();
  }
}
