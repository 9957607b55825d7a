import * as z from 'zod';
import { failure, type Answer, type Failure } from '../agents/agent';
import { chainFor, type AgentChoiceLayers, type ChainLink } from '../agents/chain';
import type { Availability, Roster } from '../agents/roster';
import { snapshotWorkingTree } from '../git/snapshot';
import { digest } from '../text/digest';
import { oneLine } from '../text/plain';
import { callAgent } from './call';
import type { JournalEntry } from './journal';
import type { Progress } from './progress';
import { stepPrompt } from './prompt';
import type { Scheduler } from './scheduler';
import type { Step } from './step';

export interface Dispatch {
  root: string;
  signal: AbortSignal;
  choices: AgentChoiceLayers;
  roster: Roster;
  scheduler: Scheduler;
  progress: Progress;
  /** Why no call may start now, if there is a reason. */
  halted: () => string | undefined;
}

type Ready = Extract<Availability, { kind: 'ready' }>;
type Attempt =
  | { kind: 'answered'; entry: JournalEntry }
  | { kind: 'failure'; failure: Failure }
  | Extract<Availability, { kind: 'unavailable' }>;
export type ChainResult = { kind: 'answered'; entry: JournalEntry } | { kind: 'failed' | 'stopped'; reason: string };

/** Asks each agent of the step's chain in turn until one gives a good reply. */
export async function askChain<T>(dispatch: Dispatch, step: Step<T>): Promise<ChainResult> {
  const { roster, progress } = dispatch;
  const { links, named } = chainFor(step.role, dispatch.choices);
  const avoided = (link: ChainLink): number => Number(step.avoid?.includes(link.agent) ?? false);
  const filesBefore = step.access === 'write' ? await filesIn(step.cwd ?? dispatch.root) : undefined;
  const reasons: string[] = [];

  for (const link of [...links].sort((a, b) => avoided(a) - avoided(b))) {
    for (let retryFor: string | undefined, tries = 1; tries <= 2; tries++) {
      const early = dispatch.halted();
      if (early) return { kind: 'stopped', reason: early };
      const agent = await roster.availability(link.agent, named);
      const attempt = agent.kind === 'ready' ? await callOnce(dispatch, step, link, agent, retryFor) : agent;
      if (attempt.kind === 'unavailable') {
        if (attempt.expected) break;
        reasons.push(attempt.reason);
        progress.passOver(step.name, link.agent, attempt.reason, 'not called');
        break;
      }

      if (attempt.kind === 'answered') return attempt;
      const { kind, message } = attempt.failure;
      if (kind === 'cancelled') return { kind: 'stopped', reason: dispatch.halted() ?? message };
      if (filesBefore && filesBefore !== (await filesIn(step.cwd ?? dispatch.root))) {
        return {
          kind: 'failed',
          reason: `${message} It had already edited files, so no other agent was asked. Check its edits before you go on.`,
        };
      }
      if (tries === 1 && (kind === 'invalid' || (kind === 'timeout' && step.retryTimeout))) {
        retryFor = kind === 'invalid' ? message : undefined;
        continue;
      }
      reasons.push(message);
      progress.passOver(step.name, link.agent, message, 'called');
      break;
    }
  }
  return {
    kind: 'failed',
    reason: reasons.join('\n') || 'No agent of the chain is installed and enabled. Run Check Setup.',
  };
}

async function filesIn(folder: string): Promise<string> {
  return (await snapshotWorkingTree(folder)).tree;
}

async function callOnce<T>(
  { root, signal, roster, scheduler, progress, halted }: Dispatch,
  step: Step<T>,
  { agent, model }: ChainLink,
  ready: Ready,
  retryFor?: string,
): Promise<Attempt> {
  const schema = z.toJSONSchema(step.schema, { target: 'draft-7', io: 'input' });
  const onResponse = await scheduler.warmUp(
    digest(agent, model ?? '', JSON.stringify(schema), step.context, step.cwd ?? ''),
    step.context.length,
  );
  // The call that went ahead may have spent the budget, or found the agent signed out.
  const now = await roster.availability(agent, true);
  const halt = halted();
  const obstacle = halt ? failure('cancelled', halt) : now;
  if (obstacle.kind !== 'ready') {
    onResponse();
    return obstacle;
  }

  const correction = retryFor
    ? `\n\nAn earlier reply to this step could not be used. ${retryFor} Follow the requested form exactly.`
    : '';
  const started = new Date();
  progress.update(step.name, {
    state: 'running',
    agent,
    model,
    startedAt: started.toISOString(),
    detail: retryFor && 'Asking once more',
  });
  const answer = await callAgent(step.commands?.length ? withoutWatchMode(ready) : ready, step.silenceMs, {
    cwd: step.cwd ?? root,
    context: step.context,
    prompt: stepPrompt(step.name, step.task + correction),
    schema,
    model,
    access: step.access ?? 'read',
    commands: step.commands,
    timeoutMs: step.timeoutMs,
    signal,
    onActivity: (text) => {
      progress.activity(step.name, text);
      if (ready.adapter.writingTools.some((tool) => text.startsWith(`${tool} `)))
        step.onWritingCall?.(text, ready.adapter);
    },
    onResponse,
    onWrite: step.onWrite,
    onRateLimit: () => slowDown(scheduler, progress),
  });
  for (const denied of answer.denied ?? []) step.onDenied?.(denied);

  const call = { step: step.name, agent, model: answer.model ?? model, durationMs: Date.now() - started.getTime() };
  const fault = judge(step, answer);
  if (fault?.kind === 'signed-out' || fault?.kind === 'quota') roster.bench(agent, fault.message);
  onResponse();
  if (fault?.kind === 'rate-limit') slowDown(scheduler, progress);
  progress.charge(
    { ...call, startedAt: started.toISOString(), result: fault?.kind ?? 'answered', reason: fault?.message },
    answer.usage,
  );
  if (fault) return { kind: 'failure', failure: fault };
  const value = answer.kind === 'reply' ? answer.value : undefined;
  return {
    kind: 'answered',
    entry: { ...call, value, conversation: answer.conversation, transcript: answer.transcript },
  };
}

/** CI keeps a test runner that the agent starts out of its watch mode. */
function withoutWatchMode(ready: Ready): Ready {
  return { ...ready, executable: { ...ready.executable, env: { ...ready.executable.env, CI: 'true' } } };
}

function judge<T>(step: Step<T>, answer: Answer): Failure | undefined {
  if (answer.kind === 'failure') return answer.failure;
  const parsed = step.schema.safeParse(answer.value);
  if (!parsed.success)
    return {
      kind: 'invalid',
      message: `The reply did not match its schema: ${oneLine(z.prettifyError(parsed.error), 400)}`,
    };
  const weakness = step.reject?.(parsed.data, answer);
  return weakness ? { kind: 'weak', message: weakness } : undefined;
}

function slowDown(scheduler: Scheduler, progress: Progress): void {
  const concurrency = scheduler.slowDown();
  if (concurrency) progress.note(`Rate-limited: at most ${concurrency} at once from here on.`);
}
