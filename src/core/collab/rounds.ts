import type { Domain } from '../knowledge/knowledge';
import { findDomain } from '../knowledge/names';
import type { Run } from '../runs/run';
import { count } from '../text/format';
import { WORKFLOW } from './analysis';
import { analystTask, negotiatorTask } from './briefs';
import { expectsNoImpact } from './identify';
import type { Level } from './levels';
import type { Library } from './library';
import { analystSchema, negotiatorSchema, type Voice } from './replies';

const TIMEOUT_MS = 20 * 60_000;

export const SILENCE_MS = { analyst: 180_000, negotiator: 120_000 };

export interface Table {
  run: Run;
  library: Library;
  requirement: string;
  context: string;
  silenceMs: typeof SILENCE_MS;
  /** Each round fills these in as the replies come. */
  voices: Voice[];
  onVoice(): Promise<void>;
}

function reject({ blocked }: { blocked?: string }): string | undefined {
  return blocked?.trim() && !/^(no|none|false|n\/a)\.?$/i.test(blocked.trim())
    ? `The agent was blocked: ${blocked}`
    : undefined;
}

/** Agents write a domain's name as often as its id. One that the registry lacks stays as it is. */
function idIn({ knowledge }: Library, name: string): string {
  return findDomain(knowledge.domains, name)?.id ?? name;
}

function describeReply(level: Level, entries: unknown[], what: string): string {
  return `${level === 'none' ? 'no' : level} impact${entries.length ? `, ${count(entries.length, what)}` : ''}`;
}

function domainOf({ knowledge }: Library, { id }: Voice): Domain {
  return knowledge.domains.find((domain) => domain.id === id)!;
}

/** Round 1: each domain by itself. */
export async function analyse(table: Table): Promise<void> {
  const { run, library, requirement, context, silenceMs, voices } = table;
  await Promise.all(
    voices.map(async (voice) => {
      const domain = domainOf(library, voice);
      const result = await run.step({
        name: `${WORKFLOW}/analyse ${voice.id}`,
        role: expectsNoImpact(library.knowledge, requirement, domain) ? 'mechanical' : 'analysis',
        context,
        task: analystTask(library, domain),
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
        const risks = result.value.cross_domain_risks.map((risk) => ({ ...risk, target: idIn(library, risk.target) }));
        voice.first = { ...result.value, cross_domain_risks: risks };
      }
      await table.onVoice();
    }),
  );
}

/** Round 2: each domain that changes, or that a risk points at, answers the others. */
export async function negotiate(table: Table): Promise<void> {
  const { run, library, context, silenceMs, voices } = table;
  const targets = new Set(voices.flatMap(({ first }) => first?.cross_domain_risks.map(({ target }) => target) ?? []));
  for (const { id } of library.knowledge.domains) {
    if (!targets.has(id) || voices.some((voice) => voice.id === id)) continue;
    voices.push({ id, failures: [], isBroughtIn: true });
    run.progress.note(`A risk points at ${id}, so it joins the negotiation.`);
  }
  await table.onVoice();
  const negotiators = voices.filter(({ id, first }) => targets.has(id) || (first && first.impact_level !== 'none'));
  await Promise.all(
    negotiators.map(async (voice) => {
      const result = await run.step({
        name: `${WORKFLOW}/negotiate ${voice.id}`,
        role: 'analysis',
        context,
        task: negotiatorTask(library, domainOf(library, voice), voices),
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
        const { impact_from_others, conflicts, ...rest } = result.value.negotiation_result;
        voice.second = {
          ...rest,
          impact_from_others: impact_from_others.map((one) => ({
            ...one,
            source_domain: idIn(library, one.source_domain),
          })),
          conflicts: conflicts.map((one) => ({ ...one, with_domain: idIn(library, one.with_domain) })),
        };
      }
      await table.onVoice();
    }),
  );
}
