import * as z from 'zod';
import type { DenyRules } from '../access/deny-rules';
import { failure, type Failure } from '../agents/agent';
import { chainFor, type AgentChoiceLayers, type ChainLink } from '../agents/chain';
import type { Availability, Roster } from '../agents/roster';
import { snapshotWorkingTree } from '../git/snapshot';
import { digest } from '../text/digest';
import { count } from '../text/format';
import { callAgent } from './call';
import type { JournalEntry } from './journal';
import type { ModelChoice } from './model-choice';
import type { Outages } from './outages';
import type { Progress } from './progress';
import { stepPrompt } from './prompt';
import { correctionFor, entriesLost, faultInAnswer } from './reply-check';
import type { Scheduler } from './scheduler';
import type { Step } from './step';

export interface Dispatch {
  /** Where agents work, unless a step names another folder. */
  root: string;
  signal: AbortSignal;
  choices: AgentChoiceLayers;
  roster: Roster;
  scheduler: Scheduler;
  progress: Progress;
  models: ModelChoice;
  outages: Outages;
  denied: () => Promise<DenyRules>;
  /** Says once which account an agent uses. */
  announce: (agent: Ready, model?: string) => void;
  /** Why no call may start now, if there is a reason. */
  halted: () => string | undefined;
}

export type Ready = Extract<Availability, { kind: 'ready' }>;
type Attempt =
  | { kind: 'answered'; entry: JournalEntry }
  | { kind: 'failure'; failure: Failure }
  | Extract<Availability, { kind: 'unavailable' }>;
export type ChainResult = { kind: 'answered'; entry: JournalEntry } | { kind: 'failed' | 'stopped'; reason: string };

/** Asks each agent of the step's chain in turn until one gives a good reply. */
export async function askChain<T>(dispatch: Dispatch, step: Step<T>): Promise<ChainResult> {
  const { links, named } = chainFor(step.role, dispatch.choices);
  const avoided = (link: ChainLink): number => Number(step.avoid?.includes(link.agent) ?? false);
  const folder = step.cwd ?? dispatch.root;
  const filesBefore = step.access === 'write' ? await filesIn(folder) : undefined;
  const hasEdited = async (): Promise<boolean> => !!filesBefore && filesBefore !== (await filesIn(folder));
  const drafts: unknown[] = [];
  const reasons: string[] = [];
  for (const link of [...links].sort((a, b) => avoided(a) - avoided(b))) {
    const attempt = await askAgent(dispatch, { step, link, drafts }, named, hasEdited);
    if (attempt.kind === 'answered') return attempt;
    if (attempt.kind === 'unavailable') {
      if (attempt.expected) continue;
      reasons.push(attempt.reason);
      dispatch.progress.passOver(step.name, link.agent, attempt.reason, 'not called');
      if (attempt.endsChain) break;
      continue;
    }
    const { kind, message, resetsAt } = attempt.failure;
    if (kind === 'cancelled') return { kind: 'stopped', reason: dispatch.halted() ?? message };
    if (resetsAt) dispatch.progress.record.resetsAt = resetsAt;
    if (await hasEdited())
      return {
        kind: 'failed',
        reason: `${message} It had already edited files, so no other agent was asked. Check its edits before you go on.`,
      };
    reasons.push(message);
    dispatch.progress.passOver(step.name, link.agent, message, 'called');
  }
  return {
    kind: 'failed',
    reason: reasons.join('\n') || 'No agent of the chain is installed and enabled. Run Check Setup.',
  };
}

interface Asking<T> {
  step: Step<T>;
  link: ChainLink;
  /** The replies that were rejected for their form, over all calls. */
  drafts: unknown[];
}

/** Calls one agent, and again where that can help: after an outage, with another model, or once for a bad reply. */
async function askAgent<T>(
  dispatch: Dispatch,
  asking: Asking<T>,
  named: boolean,
  hasEdited: () => Promise<boolean>,
): Promise<Attempt> {
  const { step, link } = asking;
  let retryFor: string | undefined;
  for (let hasRetried = false; ;) {
    const halt = dispatch.halted();
    if (halt) return failure('cancelled', halt);
    const agent = await dispatch.roster.availability(link.agent, named);
    if (agent.kind !== 'ready') return agent;
    const attempt = await callOnce(dispatch, asking, agent, retryFor);
    if (attempt.kind !== 'failure' || (await hasEdited())) return attempt;
    const { kind, message } = attempt.failure;
    if (kind === 'model' && !('kind' in dispatch.models.pick(link, agent.inspection))) continue;
    const mayPass = attempt.failure.isOutage || kind === 'rate-limit';
    if (mayPass && (await dispatch.outages.waitOut(agent.adapter, step.name, attempt.failure))) continue;
    if (hasRetried || !(kind === 'invalid' || (kind === 'timeout' && step.retryTimeout))) return attempt;
    [hasRetried, retryFor] = [true, kind === 'invalid' ? message : undefined];
  }
}

async function filesIn(folder: string): Promise<string> {
  return (await snapshotWorkingTree(folder)).tree;
}

async function callOnce<T>(
  dispatch: Dispatch,
  { step, link, drafts }: Asking<T>,
  ready: Ready,
  retryFor?: string,
): Promise<Attempt> {
  const { root, signal, roster, scheduler, progress, models, outages, halted } = dispatch;
  const { agent } = link;
  const schema = z.toJSONSchema(step.schema, { target: 'draft-7', io: 'input' });
  const onResponse = await scheduler.warmUp(
    digest(agent, link.model ?? '', JSON.stringify(schema), step.context, step.cwd ?? ''),
    step.context.length,
  );
  // The call that went ahead may have spent the budget, or found the agent signed out.
  const now = await roster.availability(agent, true);
  const halt = halted();
  const obstacle = halt ? failure('cancelled', halt) : now;
  const picked = models.pick(link, ready.inspection);
  if (obstacle.kind !== 'ready' || 'kind' in picked) {
    onResponse();
    return obstacle.kind === 'ready' ? { kind: 'failure', failure: picked as Failure } : obstacle;
  }
  const { model } = picked;
  dispatch.announce(ready, model);

  const correction = retryFor ? `\n\n${correctionFor(retryFor, drafts)}` : '';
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
    denied: await dispatch.denied(),
    isPatient: outages.hasTimeForRetries(agent),
    timeoutMs: step.timeoutMs,
    signal,
    onActivity: (text) => {
      progress.activity(step.name, text);
      if (ready.adapter.writingTools.some((tool) => text.startsWith(`${tool} `)))
        step.onWritingCall?.(text, ready.adapter);
    },
    onResponse: () => (outages.answered(agent), onResponse()),
    onRetry: (why) => outages.requestFailed(ready.adapter, why),
    onWrite: step.onWrite,
    onRateLimit: () => slowDown(scheduler, progress),
  });
  for (const denied of answer.denied ?? []) step.onDenied?.(denied);

  const call = { step: step.name, agent, model: answer.model ?? model, durationMs: Date.now() - started.getTime() };
  drafts.push(...(answer.drafts ?? []));
  const fault = faultInAnswer(step, answer, drafts);
  if (fault?.kind === 'invalid' && answer.kind === 'reply') drafts.push(answer.value);
  if (fault?.kind === 'model') models.refuse(model, fault);
  if (fault?.kind === 'signed-out' || fault?.kind === 'quota') roster.bench(agent, fault.message);
  onResponse();
  if (fault?.kind === 'rate-limit') slowDown(scheduler, progress);
  progress.charge(
    { ...call, startedAt: started.toISOString(), result: fault?.kind ?? 'answered', reason: fault?.message },
    answer.usage,
  );
  if (fault) return { kind: 'failure', failure: fault };
  const value = answer.kind === 'reply' ? answer.value : undefined;
  const lost = entriesLost(value, drafts);
  if (lost)
    progress.warn(`${step.name} dropped ${count(lost, 'entry', 'entries')} when it corrected the form of its reply.`);
  models.answered(link, call.model);
  return {
    kind: 'answered',
    entry: { ...call, value, transcript: answer.transcript },
  };
}

/** CI keeps a test runner that the agent starts out of its watch mode. */
function withoutWatchMode(ready: Ready): Ready {
  return { ...ready, executable: { ...ready.executable, env: { ...ready.executable.env, CI: 'true' } } };
}

function slowDown(scheduler: Scheduler, progress: Progress): void {
  const concurrency = scheduler.slowDown();
  if (concurrency) progress.note(`Rate-limited: at most ${concurrency} at once from here on.`);
}
