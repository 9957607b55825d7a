import pLimit, { type LimitFunction } from 'p-limit';

/** Below this, a shared prefix saves less than waiting for it costs. */
const MIN_CACHED_CHARACTERS = 8000;
const MAX_WARM_UP_MS = 15_000;
const SLOW_DOWN_INTERVAL_MS = 5000;

/** Decides when a call starts: within the concurrency limit, and after its prompt cache is warm. */
export class Scheduler {
  private readonly limit: LimitFunction;
  private readonly warmUps = new Map<string, Promise<void>>();
  private slowedAt = -Infinity;

  constructor(concurrency: number) {
    this.limit = pLimit(concurrency);
  }

  schedule<T>(work: () => Promise<T>): Promise<T> {
    return this.limit(work);
  }

  /**
   * A cache entry can be read only once its first response has begun. The first call with a prefix goes ahead and
   * gets the function that releases the others.
   */
  async warmUp(prefix: string, characters: number): Promise<() => void> {
    const pending = this.warmUps.get(prefix);
    if (pending || characters < MIN_CACHED_CHARACTERS) {
      await pending;
      return () => undefined;
    }
    let release!: () => void;
    this.warmUps.set(prefix, new Promise((resolve) => (release = resolve)));
    const timer = setTimeout(release, MAX_WARM_UP_MS);
    return () => {
      clearTimeout(timer);
      release();
    };
  }

  /** Halves the concurrency, once for a burst of rate limits. Returns the new limit when it changed. */
  slowDown(): number | undefined {
    if (this.limit.concurrency === 1 || Date.now() - this.slowedAt < SLOW_DOWN_INTERVAL_MS) return undefined;
    this.slowedAt = Date.now();
    return (this.limit.concurrency = Math.ceil(this.limit.concurrency / 2));
  }
}
