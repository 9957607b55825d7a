import type { Command } from 'commander';
import { markPlan } from '../../core/plan/edits';
import { listPlan } from '../../core/plan/listing';
import type { SavedPlan } from '../../core/plan/plan';
import { revisePlan, startPlanning, type PlanningResult } from '../../core/plan/planning';
import { readPlan } from '../../core/plan/reader';
import { readTask } from '../../core/plan/request';
import type { Host } from '../../core/runs/host';
import { describeSpend } from '../../core/runs/usage';
import { paragraphs } from '../../core/text/markdown';
import { plain } from '../../core/text/plain';
import { askHow } from '../approval';
import { runOptionsOf, withAgentFlags, type AgentFlags } from '../options';
import { answerWith, colorsFor, currentRepository, EXIT, styleFor, type Reply } from '../reply';
import { inTerminal } from '../terminal-host';
import { carryOut } from './execute';

interface Flags extends AgentFlags {
  explore?: boolean;
  yes?: boolean;
}

const ANSWERS = ['Allow', 'Modify', 'Cancel'] as const;

export function addPlan(program: Command): void {
  const command = program
    .command('plan')
    .description('plan a task, then approve the plan')
    .argument('<task...>', 'a description, or a .md file that holds one')
    .option('-e, --explore', 'explore the code first, whatever the task')
    .option('-y, --yes', 'accept the plan and stop there');
  answerWith(withAgentFlags(command), async (words: string[], flags: Flags) => {
    const root = await currentRepository();
    const request = { task: await readTask(words.join(' '), process.cwd()), forceExploration: flags.explore };
    return inTerminal(flags.verbose, async (host) =>
      confirmPlan(root, await startPlanning(root, request, host, runOptionsOf(flags)), host, flags),
    );
  });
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
  const words =
    answer &&
    (await host.inquire?.({
      message: answer === 'Modify' ? 'What should be different?' : 'Any notes for the agent?',
      choices: [],
    }));
  if (answer === 'Modify' && words)
    return confirmPlan(root, await revisePlan(root, current, words, host, runOptionsOf(flags)), host, flags);
  if (answer !== 'Allow' || host.signal.aborted) return shown(current);

  const approved = await markPlan(root, current, 'pending', words ?? '');
  const choices = await askHow(root, host.ask);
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
      exploration,
      clarifications,
      reasons,
      warnings,
      usage,
      steps,
    },
  };
}
