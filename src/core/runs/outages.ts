import { setTimeout as sleep } from 'node:timers/promises';
import type { Agent, Failure } from '../agents/agent';
import type { AgentId } from '../agents/ids';
import type { Environment } from '../process/executable';
import { formatDuration } from '../text/format';
import type { Progress } from './progress';

const DEFAULT_SECONDS = 150;
const [SHORTEST_WAIT_MS, LONGEST_WAIT_MS] = [1000, 20_000];

/** How long each agent's service has been failing. All steps of a run wait out one outage together. */
export class Outages {
  private readonly since = new Map<AgentId, number>();
  private readonly patienceMs: number;

  constructor(
    env: Environment,
    private readonly progress: Progress,
    private readonly signal: AbortSignal,
  ) {
    const seconds = Number(env.PLUMBLINE_OUTAGE_SECONDS || NaN);
    this.patienceMs = (seconds >= 0 ? seconds : DEFAULT_SECONDS) * 1000;
  }

  private ageOf(agent: AgentId): number {
    return Date.now() - (this.since.get(agent) ?? Date.now());
  }

  /** Whether there is time for the CLI's own long round of retries. */
  hasTimeForRetries(agent: AgentId): boolean {
    return this.patienceMs - this.ageOf(agent) > (DEFAULT_SECONDS * 1000) / 2;
  }

  requestFailed({ id, label }: Agent, why: string): void {
    if (this.since.has(id)) return;
    this.since.set(id, Date.now());
    if (this.patienceMs)
      this.progress.note(
        `${label} is not answering (${why}). Waiting and trying again for ${formatDuration(this.patienceMs)}; you can cancel, and resume later.`,
      );
  }

  answered(agent: AgentId): void {
    this.since.delete(agent);
  }

  /** False when the outage has lasted too long. */
  async waitOut(agent: Agent, step: string, { kind }: Failure): Promise<boolean> {
    this.requestFailed(agent, kind === 'rate-limit' ? 'rate-limited' : 'an outage');
    const age = this.ageOf(agent.id);
    if (age >= this.patienceMs) return false;
    const delay = Math.min(Math.max(age / 2, SHORTEST_WAIT_MS), LONGEST_WAIT_MS);
    this.progress.activity(step, `Waiting ${formatDuration(delay)} for ${agent.label} to answer again`);
    await sleep(delay, undefined, { signal: this.signal }).catch(() => undefined);
    return true;
  }
}
