import type { Command } from 'commander';
import { resumeCollab, startCollab, type CollabResult } from '../../core/collab/collab';
import { FILES } from '../../core/collab/ecw-session-files';
import { chooseRisk, continuesByItself, planRequestOf } from '../../core/collab/hand-off';
import { domainsNamed, identifyDomains, type DomainMatch } from '../../core/collab/identify-domains';
import { effectiveRisk } from '../../core/collab/risk';
import { resumeRouting, startRouting, type RoutingResult } from '../../core/collab/routing';
import { listAnalysis } from '../../core/collab/terminal-output';
import { readKnowledge, requireDomains } from '../../core/knowledge/knowledge';
import { RISKS, type Risk } from '../../core/knowledge/risk';
import { RISK_MEANINGS } from '../../core/knowledge/risk-labels';
import { startPlanning, type PlanRequest } from '../../core/plan/planning';
import { readTask } from '../../core/plan/request';
import type { Host } from '../../core/runs/host';
import { describeSpend } from '../../core/runs/usage';
import { count } from '../../core/text/format';
import { paragraphs } from '../../core/text/markdown';
import { oneLine, plain } from '../../core/text/plain';
import { chooseDomains, describeMatches } from '../domain-choice';
import { commaList, runOptionsOf, withAgentFlags, type AgentFlags } from '../options';
import { answerWith, colorsFor, currentRepository, EXIT, styleFor, type Reply } from '../reply';
import type { Resumer } from '../resumer';
import { riskFlag } from '../risk-flag';
import { inTerminal } from '../terminal-host';
import { routingJson, routingReply } from './collab-routing';
import { offerInit } from './init';
import { confirmPlan } from './plan';

const SUMMARY_LINES = 30;
const MAX_REASONS = 3;

interface Flags extends AgentFlags {
  domains?: string[];
  risk?: Risk;
  dryRun?: boolean;
  routeOnly?: boolean;
  yes?: boolean;
}

export function addCollab(program: Command): void {
  const command = program
    .command('collab')
    .description(
      'analyse a requirement across business domains: what changes, what conflicts, and in what order to build',
    )
    .argument('<requirement...>', 'a description, or a .md file that holds one')
    .option('--domains <a,b>', 'the domains to ask (default: those that an agent or a keyword picks)', commaList)
    .option('--risk <level>', 'P0 (critical) to P3 (low), in place of the first rating', riskFlag)
    .option('--route-only', 'ask an agent for the domains and the risk, and stop there')
    .option('--dry-run', 'guess the domains and the risk from words, and call no agent')
    .option('-y, --yes', 'ask nothing');
  answerWith(withAgentFlags(command), collab);
}

export const collabResumer: Resumer = async (root, record, host, flags) =>
  conclude(root, await resumeCollab(root, record, host, runOptionsOf(flags)), host, flags);

export const routeResumer: Resumer = async (root, record, host, flags) => {
  const routed = await resumeRouting(root, record, host, runOptionsOf(flags));
  return routingReply(await readKnowledge(root), routed.requirement, routed, {});
};

async function collab(words: string[], flags: Flags): Promise<Reply> {
  const root = await currentRepository();
  const given = await readTask(words.join(' '), process.cwd());
  return inTerminal(flags.verbose, async (terminal) => {
    const host = flags.yes ? { ...terminal, ask: undefined, inquire: undefined } : terminal;
    let knowledge = await readKnowledge(root);
    if (!knowledge.hasRegistry && host.ask && !flags.dryRun && (await offerInit(root, host, runOptionsOf(flags))))
      knowledge = await readKnowledge(root);
    requireDomains(knowledge);
    const named = flags.domains && domainsNamed(knowledge, flags.domains).map((domain) => ({ domain, words: [] }));
    const { risk } = flags;
    if (flags.dryRun) return routingReply(knowledge, given, undefined, { named, risk });

    const route = (requirement: string): Promise<RoutingResult> =>
      startRouting(root, requirement, host, runOptionsOf(flags));
    // Nothing is left to ask when the user gave both, or named too few domains for an analysis.
    const isSettled = named && (risk || (named.length < 2 && !flags.routeOnly));
    let routed = isSettled ? undefined : await route(given);
    if (flags.routeOnly || routed?.record.state === 'incomplete')
      return routingReply(knowledge, given, routed, { named, risk });

    const matchesOf = (requirement: string): DomainMatch[] => {
      const found = identifyDomains(knowledge, requirement, routed?.routing);
      if (found.length) console.error(describeMatches(found));
      return found;
    };
    const match = async (requirement: string): Promise<DomainMatch[]> => {
      routed = await route(requirement);
      return matchesOf(requirement);
    };
    const matches = named ?? matchesOf(given);
    const choice = await chooseDomains(knowledge, { requirement: given, matches, areGiven: !!named, match }, host);
    if (choice.kind === 'plan') return plan(root, { task: choice.requirement, risk }, host, flags);
    if (choice.kind === 'refusal') {
      const { message } = choice;
      const domains = matches.map(({ domain }) => domain.id);
      console.error(message);
      const json = { outcome: 'incomplete', domains, routing: routingJson(routed), error: { message } };
      return { code: EXIT.usage, text: '', json };
    }
    const request = { requirement: choice.requirement, domains: choice.domains, risk, routing: routed?.routing };
    return conclude(root, await startCollab(root, request, host, runOptionsOf(flags)), host, flags, routed);
  });
}

async function plan(root: string, request: PlanRequest, host: Host, flags: Flags): Promise<Reply> {
  // Here --yes only spares the questions. It approves no plan that nobody has seen.
  return confirmPlan(root, await startPlanning(root, request, host, runOptionsOf(flags)), host, {
    ...flags,
    yes: false,
  });
}

/** Goes on to planning where the session says so, and offers it where somebody can answer. */
async function conclude(
  root: string,
  analysed: CollabResult,
  host: Host,
  flags: Flags,
  routed?: RoutingResult,
): Promise<Reply> {
  const result = { ...analysed, routed };
  const isAutomatic = continuesByItself(result);
  const reply = collabReply(root, result, isAutomatic);
  if (!isAutomatic && (!host.ask || result.outcome !== 'passed')) return reply;
  if (host.ask) console.error(collabReply(root, result, true, process.stderr).text);

  let { analysis } = result;
  let goesOn = isAutomatic;
  while (!goesOn) {
    const choices = [{ label: 'Plan this' }, { label: `Change the risk from ${effectiveRisk(analysis).level}` }];
    const chosen = await host.ask!({ message: 'What next? "plumbline plan --collab" plans it later.', choices });
    if (chosen === undefined) break;
    goesOn = chosen === 0;
    const level = goesOn
      ? undefined
      : RISKS[
          (await host.ask!({
            message: 'Which risk?',
            choices: RISKS.map((label) => ({ label, description: RISK_MEANINGS[label][0] })),
          })) ?? -1
        ];
    if (level) analysis = await chooseRisk(root, analysis, level);
  }
  const { text, json } = collabReply(root, { ...result, analysis }, goesOn);
  const unseen = !(host.ask && process.stdout.isTTY) && text;
  if (!goesOn) return { ...reply, json, text: unseen || '' };
  const planned = await plan(root, await planRequestOf(root, analysis), host, flags);
  const outcome = planned.code === EXIT.passed ? 'passed' : planned.code === EXIT.failed ? 'failed' : 'incomplete';
  return { ...planned, text: paragraphs(unseen, planned.text), json: { ...json, outcome, planning: planned.json } };
}

function collabReply(
  root: string,
  result: CollabResult & { routed?: RoutingResult },
  isHandedOn: boolean,
  stream: NodeJS.WriteStream = process.stdout,
): Reply {
  const { outcome, record, analysis, unwritten, routed } = result;
  const style = { ...styleFor(root), colors: colorsFor(stream) };
  const { yellow, dim } = style.colors;
  const path = analysis.session && `${analysis.session.folder}/${FILES.report}`;
  const report = analysis.isChecked && !unwritten.some(({ file }) => file === path) ? path : undefined;
  const cautions = [...record.reasons, ...(routed?.record.warnings ?? []), ...record.warnings];
  const more = cautions.length - MAX_REASONS;
  const ending = [
    ...cautions.slice(0, MAX_REASONS).map((line) => yellow(oneLine(line, style.width))),
    more > 0 && yellow(`and ${count(more, 'more warning')}`),
    report && `Report: ${oneLine(style.pathOf!(report))}`,
    outcome !== 'passed' && 'Incomplete. Finished steps are saved. Go on with "plumbline resume".',
    analysis.isChecked && !isHandedOn && 'Plan it with: plumbline plan --collab',
    dim(`Analysis: ${describeSpend(record.spend)}.${routed ? ` Routing: ${describeSpend(routed.record.spend)}.` : ''}`),
  ].filter(Boolean);
  const summary = listAnalysis(analysis, style, SUMMARY_LINES - ending.length - 2);
  const whole = unwritten.map(({ file, text, reason }) =>
    plain(`${file} could not be written, so here it is. ${reason}\n\n${text}`),
  );
  const { domains, risk, session, ...rest } = analysis;
  const { reasons, warnings, spend: usage, steps } = record;
  return {
    code: EXIT[outcome],
    text: `\n${paragraphs(...whole, summary, ending.join('\n'))}`,
    json: {
      ...{ outcome, domains: domains.map(({ id }) => id), results: domains, ...rest },
      ...{
        risk: { level: effectiveRisk(analysis).level, ...risk },
        session: session?.id ?? null,
        report: report ?? null,
      },
      ...{ routing: routingJson(routed), unwritten, reasons, warnings, usage, steps },
    },
  };
}
