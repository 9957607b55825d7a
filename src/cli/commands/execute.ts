import { once } from 'node:events';
import { Option, type Command } from 'commander';
import spawn from 'cross-spawn';
import { commandSchema } from '../../core/config/execute-settings';
import { InputError } from '../../core/errors';
import { applyWaiting } from '../../core/execute/apply-waiting';
import {
  commandsForPlan,
  startExecution,
  type ExecutionRequest,
  type ExecutionResult,
} from '../../core/execute/execute';
import { CHECKS, EXECUTORS, readExecution, type ExecutionChoices } from '../../core/execute/execution';
import { tasksNamed } from '../../core/execute/task-edits';
import { endTerminal, handOver } from '../../core/execute/terminal';
import { changedFiles, describeExecution, editsToShow, listExecution } from '../../core/execute/terminal-output';
import { undoTasks } from '../../core/execute/undo';
import { findPlan } from '../../core/plan/folder';
import type { SavedPlan } from '../../core/plan/plan';
import { listWaves } from '../../core/plan/terminal-output';
import { wavesOf } from '../../core/plan/waves';
import { prepareReview } from '../../core/review/prepare-review';
import { startReview } from '../../core/review/review';
import type { Host } from '../../core/runs/host';
import { describeSpend, NO_SPEND } from '../../core/runs/usage';
import { paragraphs } from '../../core/text/markdown';
import { plain } from '../../core/text/plain';
import { checkAfter, checksDue, type PlanCheck } from '../../core/verify/check-after-plan';
import { startVerification } from '../../core/verify/verify';
import { describeAllowance } from '../approval';
import { diffReply, writtenReply } from '../edit-replies';
import { checked, runOptionsOf, withAgentFlags, type AgentFlags } from '../options';
import { answerWith, currentRepository, EXIT, shellWord, styleFor, type Reply } from '../reply';
import { inTerminal } from '../terminal-host';
import { reviewReply } from './review';
import { verifyReply } from './verify-reply';

interface Flags extends AgentFlags, Pick<ExecutionChoices, 'executor' | 'check'> {
  dryRun?: boolean;
  yes?: boolean;
  terminal?: boolean;
  allow?: string[];
  notes?: string;
  again?: boolean;
  diff?: string | true;
  apply?: string;
}

type Ended = Omit<ExecutionResult, 'record'> & Partial<Pick<ExecutionResult, 'record'>>;

const PLAN = 'its folder, the name of that, or a plan.json or task.json';

export function addExecute(program: Command): void {
  const command = program
    .command('execute')
    .description('carry out a saved plan, with independent tasks side by side')
    .argument('<plan>', PLAN)
    .option('--dry-run', 'print the order of the tasks, and call no agent')
    .option('-y, --yes', 'start without asking')
    .option('--terminal', 'hand the plan to an interactive agent instead')
    .addOption(new Option('--executor <agent>', 'who does the work (default: the chain of agents)').choices(EXECUTORS))
    .addOption(new Option('--check <check>', 'what follows').choices(CHECKS).default('none'))
    .option(
      '--allow <command>',
      'a command that the agent may run; repeat for more (default: the test command)',
      (text: string, before: string[] = []) => [...before, checked(commandSchema)(text)],
    )
    .option('--notes <text>', 'tell the agent this as well')
    .option('--again', 'also do the tasks that are done')
    .option('--diff [task]', 'show its edits, also those that wait, and call no agent')
    .addOption(
      new Option('--apply <task>', 'apply the edits that a task left waiting, and call no agent').conflicts('diff'),
    );
  answerWith(withAgentFlags(command), execute);
  answerWith(
    program
      .command('undo')
      .description("take back a plan's edits, and keep those made since")
      .argument('<plan>', PLAN)
      .argument('[task...]', 'only these tasks'),
    undo,
  );
}

async function execute(name: string, flags: Flags): Promise<Reply> {
  const root = await currentRepository();
  const found = await findPlan(root, name, process.cwd());
  const saved = { ...found, notes: flags.notes ?? found.notes };
  if (flags.dryRun)
    return { text: listWaves(saved), json: { outcome: 'dry-run', folder: saved.folder, waves: waveIds(saved) } };

  if (flags.apply) return writtenReply('Applied', await applyWaiting(root, saved, flags.apply));
  if (flags.diff) {
    const execution = await readExecution(root, saved.source);
    const tasks = tasksNamed(saved, execution, flags.diff === true ? [] : [flags.diff]);
    return diffReply(root, [
      ...tasks.flatMap(editsToShow),
      ...(flags.diff === true ? (execution?.unplanned ?? []) : []),
    ]);
  }

  const { executor, check, again, terminal, concurrency } = flags;
  const commands = flags.allow ?? (await commandsForPlan(root, saved));
  const way = terminal ? 'terminal' : concurrency === 1 ? 'unattended' : 'parallel';
  return inTerminal(flags.verbose, async (host) => {
    if (!host.ask && terminal) throw new InputError('--terminal needs a terminal.');
    if (!flags.yes && !terminal) {
      if (!host.ask)
        throw new InputError(
          'This would edit files, and there is no terminal to ask in. Give --yes, or --dry-run to see the tasks.',
        );
      console.error(listWaves(saved));
      const agreed = await host.ask({
        message: `The agent ${describeAllowance(commands)}. Go ahead?`,
        choices: [{ label: 'Yes' }],
      });
      if (agreed === undefined) throw new InputError('Nothing was done.');
    }
    return carryOut(root, saved, { way, executor, check, commands, again }, host, flags);
  });
}

export async function carryOut(
  root: string,
  saved: SavedPlan,
  request: ExecutionRequest,
  host: Host,
  flags: AgentFlags,
): Promise<Reply> {
  const ended =
    request.way === 'terminal'
      ? await interactively(root, saved, request, host, flags)
      : await startExecution(root, saved, request, host, runOptionsOf(flags));
  return checkAndReply(root, ended, host, flags);
}

async function interactively(
  root: string,
  saved: SavedPlan,
  { again, commands: _, ...choices }: ExecutionRequest,
  host: Host,
  { agents }: AgentFlags,
): Promise<Ended> {
  const { command, args, env } = await handOver(root, saved, choices, host, { agents, again });
  // With --json, stdout is kept for the result.
  await once(spawn(command, args, { cwd: root, env, stdio: ['inherit', process.stderr, 'inherit'] }), 'close');
  const execution = (await endTerminal(root, saved))!;
  return { saved, execution, outcome: execution.tasks.every(({ state }) => state === 'done') ? 'passed' : 'failed' };
}

/** The check's verdict counts too. It is left out while tasks are still to do. */
export async function checkAndReply(root: string, ended: Ended, host: Host, flags: AgentFlags): Promise<Reply> {
  const reply = executionReply(root, ended);
  const { saved, execution } = ended;
  const { chosen, automatic } = await checksDue(root, saved, execution);
  const kind = chosen ?? automatic;
  if (!kind || ended.outcome === 'incomplete') return reply;
  const checked = await runCheck(root, checkAfter(kind, saved, execution), host, flags).catch(
    (error: Error): Reply => ({
      code: EXIT.incomplete,
      text: `\nThe check could not run. ${plain(error.message)}`,
      json: { outcome: 'incomplete', reasons: [error.message] },
    }),
  );
  const worse = checked.code! > reply.code! ? checked : reply;
  return {
    code: worse.code,
    text: `${reply.text}\n${checked.text}`,
    json: { ...reply.json, outcome: (worse.json as Ended).outcome, check: checked.json },
  };
}

async function runCheck(root: string, check: PlanCheck, host: Host, flags: AgentFlags): Promise<Reply> {
  const options = { ...runOptionsOf(flags), ...check.options };
  if (check.kind === 'verify')
    return verifyReply(root, await startVerification(root, check.request, host, options), 'as a check');
  const input = await prepareReview(root, check.request, host.ask);
  return reviewReply(root, await startReview(root, input, host, options));
}

function waveIds({ plan }: SavedPlan): string[][] {
  return wavesOf(plan.tasks).map((wave) => wave.map(({ id }) => id));
}

function executionReply(root: string, { outcome, record, saved, execution }: Ended): Reply {
  const { colors, pathOf } = styleFor(root);
  const { reasons = [], warnings = [], spend = NO_SPEND, steps = [] } = record ?? {};
  const color = { passed: colors.green, failed: colors.red, incomplete: colors.yellow }[outcome];
  const plan = shellWord(pathOf!(saved.source) || '.');
  const waiting = execution.tasks.find(({ unapplied }) => unapplied?.files.length)?.id;
  const ending = [
    colors.bold(color(`${outcome === 'incomplete' ? 'Incomplete: ' : ''}${describeExecution(execution)}.`)),
    ...warnings.map((warning) => colors.yellow(plain(warning))),
    outcome === 'incomplete' && 'Finished tasks are kept. Go on with "plumbline resume".',
    waiting &&
      `To see edits that wait: plumbline execute ${plan} --diff ${shellWord(waiting)}\nTo apply them here: plumbline execute ${plan} --apply ${shellWord(waiting)}`,
    record && colors.dim(`${describeSpend(spend)}.`),
    execution.tasks.some(({ edits }) => edits.length) && colors.dim(`To take it back: plumbline undo ${plan} [TASK]`),
  ];
  const tasks = execution.tasks.map((task) => ({ ...task, began: undefined, files: changedFiles(task) }));
  return {
    code: EXIT[outcome],
    text: `\n${paragraphs(listExecution(saved, execution, colors), ending.filter(Boolean).join('\n'))}`,
    json: {
      outcome,
      run: record?.id,
      folder: saved.folder,
      waves: waveIds(saved),
      checkpoint: execution.checkpoint,
      tasks,
      tests: execution.tests ?? null,
      reasons,
      warnings,
      usage: spend,
      steps,
    },
  };
}

async function undo(name: string, ids: string[]): Promise<Reply> {
  const root = await currentRepository();
  return writtenReply('Undid', await undoTasks(root, await findPlan(root, name, process.cwd()), ids));
}
