import type { Domain } from '../knowledge/knowledge';
import { findDomain } from '../knowledge/names';
import type { Run } from '../runs/run';
import { count } from '../text/format';
import type { ChangeLevel } from './change-levels';
import type { DomainKnowledge } from './domain-knowledge';
import { analystTask, negotiatorTask } from './domain-prompts';
import { expectsNoImpact } from './identify-domains';
import { analystSchema, negotiatorSchema, type DomainReplies } from './replies';
import type { Routing } from './routing';

const TIMEOUT_MS = 20 * 60_000;

export const SILENCE_MS = { analyst: 180_000, negotiator: 120_000 };

export interface RoundContext {
  run: Run;
  library: DomainKnowledge;
  requirement: string;
  routing?: Routing;
  context: string;
  silenceMs: typeof SILENCE_MS;
  /** Each round fills these in as the replies come. */
  voices: DomainReplies[];
  onVoice(): Promise<void>;
}

function reject({ blocked }: { blocked?: string }): string | undefined {
  return blocked?.trim() && !/^(no|none|false|n\/a)\.?$/i.test(blocked.trim())
    ? `The agent was blocked: ${blocked}`
    : undefined;
}

/** Agents write a domain's name as often as its id. One that the registry lacks stays as it is. */
function idIn({ knowledge }: DomainKnowledge, name: string): string {
  return findDomain(knowledge.domains, name)?.id ?? name;
}

function describeReply(level: ChangeLevel, entries: unknown[], what: string): string {
  return `${level === 'none' ? 'no' : level} impact${entries.length ? `, ${count(entries.length, what)}` : ''}`;
}

function domainOf({ knowledge }: DomainKnowledge, { id }: DomainReplies): Domain {
  return knowledge.domains.find((domain) => domain.id === id)!;
}

/** Round 1: each domain by itself. */
export async function analyse(round: RoundContext): Promise<void> {
  const { run, library: known, requirement, context, silenceMs, voices } = round;
  await Promise.all(
    voices.map(async (voice) => {
      const domain = domainOf(known, voice);
      const result = await run.step({
        name: `collab/analyse ${voice.id}`,
        role: expectsNoImpact(known.knowledge, requirement, domain, round.routing) ? 'mechanical' : 'analysis',
        context,
        task: analystTask(known, domain),
        schema: analystSchema,
        timeoutMs: TIMEOUT_MS,
        silenceMs: silenceMs.analyst,
        salt: run.record.snapshot,
        reject,
        summarize: ({ impact_level, affected_components }) =>
          describeReply(impact_level, affected_components, 'component'),
      });
      if (result.kind === 'failed') voice.failures.push({ round: 1, reason: result.reason });
      else {
        const risks = result.value.cross_domain_risks.map((risk) => ({ ...risk, target: idIn(known, risk.target) }));
        voice.first = { ...result.value, cross_domain_risks: risks };
      }
      await round.onVoice();
    }),
  );
}

/** Round 2: each domain that changes, or that a risk points at, answers the others. */
export async function negotiate(round: RoundContext): Promise<void> {
  const { run, library: known, context, silenceMs, voices } = round;
  const targets = new Set(voices.flatMap(({ first }) => first?.cross_domain_risks.map(({ target }) => target) ?? []));
  for (const { id } of known.knowledge.domains) {
    if (!targets.has(id) || voices.some((voice) => voice.id === id)) continue;
    voices.push({ id, failures: [], isBroughtIn: true });
    run.progress.note(`A risk points at ${id}, so it joins the negotiation.`);
  }
  await round.onVoice();
  const negotiators = voices.filter(({ id, first }) => targets.has(id) || (first && first.impact_level !== 'none'));
  await Promise.all(
    negotiators.map(async (voice) => {
      const result = await run.step({
        name: `collab/negotiate ${voice.id}`,
        role: 'analysis',
        context,
        task: negotiatorTask(known, domainOf(known, voice), voices),
        schema: negotiatorSchema,
        timeoutMs: TIMEOUT_MS,
        silenceMs: silenceMs.negotiator,
        salt: run.record.snapshot,
        reject,
        summarize: ({ negotiation_result: { revised_impact_level, conflicts } }) =>
          describeReply(revised_impact_level, conflicts, 'conflict'),
      });
      if (result.kind === 'failed') voice.failures.push({ round: 2, reason: result.reason });
      else {
        const { impact_from_others, conflicts, same_states, ...rest } = result.value.negotiation_result;
        voice.second = {
          ...rest,
          impact_from_others: impact_from_others.map((one) => ({
            ...one,
            source_domain: idIn(known, one.source_domain),
          })),
          conflicts: conflicts.map((one) => ({ ...one, with_domain: idIn(known, one.with_domain) })),
          same_states: same_states.map((one) => ({ ...one, with_domain: idIn(known, one.with_domain) })),
        };
      }
      await round.onVoice();
    }),
  );
}
