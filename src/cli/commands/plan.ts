import type { Command } from 'commander';
import { chooseRisk, findAnalysis, planRequestOf } from '../../core/collab/hand-off';
import { InputError } from '../../core/errors';
import type { Risk } from '../../core/knowledge/risk';
import { blindSpotsOf, feedbackOn } from '../../core/plan/blind-spots';
import type { SavedPlan } from '../../core/plan/plan';
import { revisePlan, startPlanning, type PlanningResult, type PlanRequest } from '../../core/plan/planning';
import { readPlan } from '../../core/plan/reader';
import { readTask } from '../../core/plan/request';
import { listPlan } from '../../core/plan/terminal-output';
import { markPlan } from '../../core/plan/update-plan';
import type { Host } from '../../core/runs/host';
import { describeSpend } from '../../core/runs/usage';
import { paragraphs } from '../../core/text/markdown';
import { plain } from '../../core/text/plain';
import { askHow } from '../approval';
import { runOptionsOf, withAgentFlags, type AgentFlags } from '../options';
import { answerWith, colorsFor, currentRepository, EXIT, styleFor, type Reply } from '../reply';
import { riskFlag } from '../risk-flag';
import { inTerminal } from '../terminal-host';
import { carryOut } from './execute';

interface Flags extends AgentFlags {
  explore?: boolean;
  yes?: boolean;
  risk?: Risk;
  collab?: string | true;
}

const ANSWERS = ['Approve', 'Modify', 'Cancel'] as const;
const MEND = 'Close the blind spots';

export function addPlan(program: Command): void {
  const command = program
    .command('plan')
    .description('plan a task, then approve the plan')
    .argument('[task...]', 'a description, or a .md file that holds one')
    .option('-e, --explore', 'explore the code first, whatever the task')
    .option('--collab [run]', 'plan what "plumbline collab" analysed (default: its latest run)')
    .option('--risk <level>', 'P0 to P3, in place of the rating', riskFlag)
    .option('-y, --yes', 'accept the plan and stop there');
  answerWith(withAgentFlags(command), async (words: string[], flags: Flags) => {
    const root = await currentRepository();
    const request = await requestOf(root, words.join(' '), flags);
    return inTerminal(flags.verbose, async (host) =>
      confirmPlan(root, await startPlanning(root, request, host, runOptionsOf(flags)), host, flags),
    );
  });
}

async function requestOf(root: string, task: string, { collab, explore, risk }: Flags): Promise<PlanRequest> {
  if (!collab) return { task: await readTask(task, process.cwd()), forceExploration: explore, risk };
  if (task) throw new InputError('--collab plans the requirement that was analysed, so it takes no task.');
  const analysis = await findAnalysis(root, collab === true ? undefined : collab);
  return planRequestOf(root, risk ? await chooseRisk(root, analysis, risk) : analysis);
}

/** Without a terminal or `--yes`, the plan is left waiting. */
export async function confirmPlan(root: string, result: PlanningResult, host: Host, flags: Flags): Promise<Reply> {
  const { saved, outcome } = result;
  if (!saved || outcome !== 'passed') return planReply(root, result);
  if (flags.yes) return planReply(root, { ...result, saved: await markPlan(root, saved, 'pending') });
  if (!host.ask) return planReply(root, result);

  console.error(`\n${listPlan(saved, { ...styleFor(root), colors: colorsFor(process.stderr) })}\n`);
  const shown = (now: SavedPlan): Reply => planReply(root, { ...result, saved: now }, { withPlan: false });
  const chosen = await host.ask({
    message: `You can edit ${saved.folder}/plan.json before you answer.`,
    choices: ANSWERS.map((label) => ({ label })),
  });
  const answer = ANSWERS[chosen ?? -1];
  if (answer === 'Cancel') return shown(await markPlan(root, saved, 'cancelled'));
  const current = await readPlan(root, saved.source);
  const blindSpots = blindSpotsOf(current.own?.challenge);
  const words =
    answer &&
    (await host.inquire?.({
      message: answer === 'Modify' ? 'What should be different?' : 'Any notes for the agent?',
      choices: answer === 'Modify' && blindSpots.length ? [{ label: MEND }] : [],
    }));
  if (answer === 'Modify' && words) {
    const feedback = words === MEND ? feedbackOn(blindSpots) : words;
    return confirmPlan(root, await revisePlan(root, current, feedback, host, runOptionsOf(flags)), host, flags);
  }
  if (answer !== 'Approve' || host.signal.aborted) return shown(current);

  const approved = await markPlan(root, current, 'pending', words ?? '');
  const choices = await askHow(root, approved, host.ask);
  if (!choices) return shown(approved);
  const executed = await carryOut(root, approved, choices, host, flags);
  return { ...executed, json: { ...shown(approved).json, ...executed.json } };
}

function planReply(root: string, { outcome, record, saved }: PlanningResult, { withPlan = true } = {}): Reply {
  const style = styleFor(root);
  const { yellow, dim } = style.colors;
  const place = saved && style.pathOf!(saved.folder);
  const next = {
    waiting: `The plan is waiting for approval. Carry it out with: plumbline execute ${place}`,
    approved: `Carry it out with: plumbline execute ${place}`,
    cancelled: `Cancelled. The plan stays in ${place}.`,
  };
  const ending = [
    ...[...record.warnings, ...record.reasons].map((line) => yellow(plain(line))),
    outcome === 'passed' && saved ? next[saved.approval] : 'Finished steps are saved. Go on with "plumbline resume".',
    dim(`Planning: ${describeSpend(record.spend)}.`),
  ];
  const { id: run, reasons, warnings, spend: usage, steps } = record;
  const { folder = null, plan = null, approval, exploration = null, clarifications = [], own } = saved ?? {};
  return {
    code: EXIT[outcome],
    text: `\n${paragraphs(withPlan && saved && listPlan(saved, style), ending.join('\n'))}`,
    json: {
      outcome,
      run,
      folder,
      plan,
      approval,
      quickPlan: own?.isQuick ?? false,
      risk: own?.risk ?? null,
      challenge: own?.challenge ?? null,
      exploration,
      clarifications,
      reasons,
      warnings,
      usage,
      steps,
    },
  };
}
