import { Argument, type Command } from 'commander';
import { InputError } from '../../core/errors';
import { hasHooks } from '../../core/hooks/status';
import {
  deactivateModes,
  isConversationId,
  listModes,
  NEXT_CONVERSATION,
  type ModeState,
} from '../../core/mode-state/active-modes';
import { isModeName } from '../../core/mode-state/modes';
import { describeOwner } from '../../core/modes/labels';
import { readRequest, switchOn } from '../../core/modes/read-request';
import { approvingOnce, type ModeHost } from '../../core/modes/request';
import { findWaiting, resumeMode, startMode, type ModeResult } from '../../core/modes/start-mode';
import { listModeResult, listModeStates } from '../../core/modes/terminal-output';
import { listPlan } from '../../core/plan/terminal-output';
import type { Host } from '../../core/runs/host';
import type { RunRecord } from '../../core/runs/record';
import { MODE_NAMES, type ModeName } from '../../core/runs/workflows';
import { capitalize } from '../../core/text/format';
import { oneLine } from '../../core/text/plain';
import { runOptionsOf, withAgentFlags, type AgentFlags } from '../options';
import { answerWith, colorsFor, currentRepository, EXIT, styleFor, type Reply } from '../reply';
import type { Resumer } from '../resumer';
import { inTerminal } from '../terminal-host';

interface Flags extends AgentFlags {
  session?: string;
  yes?: boolean;
}

export function addModes(program: Command): void {
  const mode = program.command('mode').description('run a whole workflow on a task, or guide a Claude Code session');
  const modeArgument = (name: string, description: string): Argument =>
    new Argument(name, `${description}: ${MODE_NAMES.join(', ')}`).argParser(checkMode);
  const starting = mode
    .command('start')
    .description("with a task, run the mode's workflow; without one, switch on its guidance")
    .addArgument(modeArgument('<mode>', 'one of'))
    .argument('[task...]', 'a description, a .md file that holds one, or a saved plan')
    .option('--session <id>', 'the Claude Code session that it binds', checkSession)
    .option('-y, --yes', "pass a pipeline's approvals");
  answerWith(withAgentFlags(starting), start);
  answerWith(withAgentFlags(mode.command('approve').description('let a waiting pipeline do its next stage')), approve);
  answerWith(
    mode
      .command('stop')
      .description('end modes, also expired ones; a running workflow stops, and can be resumed')
      .addArgument(modeArgument('[mode]', 'only this one of'))
      .option('--session <id>', 'only those of this session', checkSession),
    stop,
  );
  answerWith(mode.command('list').description('show the modes, and which are active'), list);
}

function checkMode(given: string): ModeName {
  const name = given.toLowerCase();
  if (isModeName(name)) return name;
  throw new InputError(`There is no mode "${given}". The modes are ${MODE_NAMES.join(', ')}.`);
}

function checkSession(id: string): string {
  if (isConversationId(id)) return id;
  throw new InputError('--session takes up to 256 letters, digits, "_" and "-", starting with a letter or digit.');
}

async function start(mode: ModeName, words: string[], flags: Flags): Promise<Reply> {
  const root = await currentRepository();
  // Claude Code names its session to the commands that it runs.
  const conversation = [flags.session, process.env.CLAUDE_CODE_SESSION_ID].find(isConversationId);
  if (!words.length) return guide(root, mode, conversation ?? NEXT_CONVERSATION);
  const request = {
    ...(await readRequest(root, mode, words.join(' '), process.cwd())),
    session: conversation,
    yes: flags.yes,
  };
  return inTerminal(flags.verbose, async (host) =>
    modeReply(root, await startMode(root, request, attended(root, host), runOptionsOf(flags))),
  );
}

async function guide(root: string, mode: ModeName, conversation: string): Promise<Reply> {
  const state = await switchOn(root, mode, conversation);
  const warnings = (await hasHooks(root, process.env))
    ? []
    : ['Its guidance reaches Claude Code through hooks, which are not installed. Run "plumbline hooks install".'];
  const lines = [
    `${capitalize(mode)} is on for ${describeOwner(state)}. To run its workflow instead, give it a task.`,
    ...warnings.map((warning) => styleFor(root).colors.yellow(warning)),
  ];
  return { text: lines.join('\n'), json: { ...statesJson(root), warnings } };
}

async function approve(flags: AgentFlags): Promise<Reply> {
  const root = await currentRepository();
  const record = await findWaiting(root);
  return inTerminal(flags.verbose, async (host) =>
    modeReply(root, await resumeMode(root, record, approvingOnce(attended(root, host)), runOptionsOf(flags))),
  );
}

async function stop(mode: ModeName | undefined, { session: conversation }: Flags): Promise<Reply> {
  const root = await currentRepository();
  const stopped = await deactivateModes(root, { mode, conversation });
  const lines = stopped.map((state) =>
    state.status !== 'active'
      ? `Cleared ${state.mode}, which had ${state.status}.`
      : `Stopped ${state.mode}${state.run ? `. Finished steps are kept: plumbline resume ${oneLine(state.run)}` : ` for ${describeOwner(state)}.`}`,
  );
  return {
    text: lines.join('\n') || 'There was no mode to stop.',
    json: { ...statesJson(root), stopped: stopped.map(stateJson) },
  };
}

async function list(): Promise<Reply> {
  const root = await currentRepository();
  const { modes, problems } = listModes(root);
  return { text: listModeStates(modes, styleFor(root)), json: { ...statesJson(root), problems }, problems };
}

/** Asks for approvals where there is a terminal, and shows the live lines of a stage rather than of its mode. */
function attended(root: string, host: Host): ModeHost {
  let stage: RunRecord | undefined;
  return {
    ...host,
    onEvent: (event) => {
      if (event.type === 'record' && event.record.parent) stage = event.record;
      if (event.type !== 'record' || event.record === stage || stage?.state !== 'running') host.onEvent(event);
    },
    approve:
      host.ask &&
      (async ({ action, plan }) => {
        if (plan) console.error(`\n${listPlan(plan, { ...styleFor(root), colors: colorsFor(process.stderr) })}\n`);
        return (await host.ask!({ message: `${capitalize(action)}?`, choices: [{ label: 'Yes' }] })) === 0;
      }),
  };
}

function stateJson({ mode, conversation, status, activatedAt, task, phase, openWork, run }: ModeState): object {
  return { mode, session: conversation ?? null, status, activatedAt, task, phase, openWork, run };
}

function statesJson(root: string): object {
  const { modes } = listModes(root);
  return {
    modes: modes.filter(({ status }) => status === 'active').map(stateJson),
    inactive: modes.filter(({ status }) => status !== 'active').map(stateJson),
  };
}

function modeReply(root: string, result: ModeResult): Reply {
  const { outcome, record, progress, ending } = result;
  const style = styleFor(root);
  const hints = [
    ending.kind === 'waiting' && 'Go on with "plumbline mode approve". To pass every approval, start with --yes.',
    ending.kind === 'incomplete' && 'Finished steps are kept. Go on with "plumbline resume".',
    progress.checkpoint && style.colors.dim(`To take it back: plumbline checkpoint restore ${progress.checkpoint}`),
  ];
  const { id: run, workflow: mode, reasons, warnings, spend: usage, steps } = record;
  const { plan = null, report = null, checkpoint = null } = progress;
  return {
    code: EXIT[outcome],
    text: ['', listModeResult(result, style), ...hints.filter(Boolean)].join('\n'),
    json: {
      outcome,
      mode,
      run,
      ending: ending.kind,
      summary: ending.summary,
      open: ending.open,
      stages: progress.stages.map(({ name, run = null }) => ({ name, run })),
      plan,
      report,
      checkpoint,
      reasons,
      warnings,
      usage,
      steps,
      ...statesJson(root),
    },
  };
}

export const modeResumer: Resumer = async (root, record, host, flags) =>
  modeReply(root, await resumeMode(root, record, attended(root, host), runOptionsOf(flags)));
