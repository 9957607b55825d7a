import { Uri, window } from 'vscode';
import { InputError } from '../../core/errors';
import { applyWaiting } from '../../core/execute/apply-waiting';
import { readExecution, type Execution } from '../../core/execute/execution';
import { allEdits } from '../../core/execute/task-edits';
import { changedFiles } from '../../core/execute/terminal-output';
import { undoTasks } from '../../core/execute/undo';
import { readPlan } from '../../core/plan/reader';
import { isActive } from '../../core/store/sessions';
import { count } from '../../core/text/format';
import { plain } from '../../core/text/plain';
import { checkAfter } from '../../core/verify/check-after-plan';
import { runCommand, type PlanRef } from '../commands';
import { showEdits, showingRefusal } from '../edits/diffs';
import type { Commands } from '../feature';
import { literalText, notify, requireTrust } from '../messages';
import { settleUnsaved } from '../runs/unsaved';
import { explicit } from '../tree-node';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';
import type { PlanArguments } from './arguments';
import { showDiff } from './diffs';
import type { PlanLauncher } from './launcher';
import { latestRunOf } from './nodes';
import type { PlanPanel } from './panel';
import { planStatus } from './plan-status';
import { askForTask } from './task-input';
import type { OpenPlan, PlanTerminals } from './terminals';

const MAX_LISTED = 12;

interface Parts {
  repositories: Repositories;
  panel: PlanPanel;
  launcher: PlanLauncher;
  terminals: PlanTerminals;
}

export function planCommands({ repositories, panel, launcher, terminals }: Parts): Commands<PlanArguments> {
  async function open({ root, source }: PlanRef): Promise<OpenPlan> {
    requireTrust();
    const repository = repositories.at(root);
    if (!repository) throw new InputError("This plan's repository is no longer open.");
    return { repository, saved: await readPlan(root, source) };
  }

  async function openBegun(plan: PlanRef): Promise<OpenPlan & { execution: Execution }> {
    const [opened, execution] = await Promise.all([open(plan), readExecution(plan.root, plan.source)]);
    if (!execution) throw new InputError('This plan has not been carried out yet.');
    return { ...opened, execution };
  }

  return {
    plan: async (target) => {
      requireTrust();
      const repository =
        target instanceof Uri
          ? (repositories.locate(target)?.repository ?? (await repositories.choose()))
          : await repositories.choose(target);
      const request =
        repository && (await askForTask(repositories, repository, target instanceof Uri ? target : undefined));
      if (request) await launcher.start(repository, request);
    },
    startPlan: async (target, request) => {
      const repository = await repositories.choose(target);
      if (repository) await launcher.start(repository, request);
    },
    showPlan: async (target) => {
      const repository = await repositories.choose(target, ({ plans }) => plans.length > 0);
      const source = repository && (explicit(target)?.source ?? (await pickPlan(repository)));
      if (source) panel.show(repository, source);
    },
    allowPlan: async (plan, choices, notes) => launcher.allow(await open(plan), choices, notes),
    modifyPlan: async (plan, feedback) => launcher.modify(await open(plan), feedback),
    endPlanTerminal: async (plan) => terminals.end(await open(plan)),
    checkPlan: async (plan, kind) => {
      const { repository, saved, execution } = await openBegun(plan);
      const check = checkAfter(kind, saved, execution);
      const target = { root: repository.root, options: check.options };
      if (check.kind === 'verify') await runCommand('verify', { ...target, request: check.request });
      else await runCommand('review', { ...target, request: check.request });
    },
    showTaskDiff: async (ref) => {
      const { repository, saved, execution } = await openBegun(ref);
      await showDiff(repository.root, execution, ref.task, saved.title);
    },
    applyTask: async (ref) => {
      const { repository, saved } = await openBegun(ref);
      if (
        !(await settleUnsaved(ref.root, { verb: 'Apply', why: 'Applying changes the files on disk.', mustSave: true }))
      )
        return;
      await showingRefusal(() => applyWaiting(ref.root, saved, ref.task ?? ''));
      await repository.reloadSessions.now();
    },
    undoTask: async (ref) => undo(await openBegun(ref), ref.task),
  };
}

async function undo(
  { repository, saved, execution }: OpenPlan & { execution: Execution },
  id: string | undefined,
): Promise<void> {
  const { root } = repository;
  const edits = execution.tasks.find((task) => task.id === id)?.edits ?? allEdits(execution);
  const names = changedFiles({ edits });
  const listing = [
    ...names.slice(0, MAX_LISTED),
    ...(names.length > MAX_LISTED ? [`and ${names.length - MAX_LISTED} more`] : []),
  ];
  const detail = `${plain(listing.join('\n'))}\n\nOnly what the agent wrote is undone. Your own edits are kept.`;
  if (
    !(await window.showWarningMessage(
      `Undo the edits of ${literalText(id ?? 'this plan')}?`,
      { modal: true, detail },
      'Undo',
    ))
  )
    return;
  if (!(await settleUnsaved(root, { verb: 'Undo', why: 'Undoing changes the files on disk.', mustSave: true }))) return;
  const undone = await showingRefusal(() => undoTasks(root, saved, id ? [id] : []));
  if (!undone) return;
  const { files, edit, left = [] } = undone;
  await repository.reloadSessions.now();
  const rest = left.length ? ` The agent's part in ${left.join(', ')} cannot be shown, so that was left alone.` : '';
  notify('info', `Undid the edits to ${count(files.length, 'file')}.${rest}`, {
    'Show What Was Undone': () => showEdits(root, [edit], 'Undone'),
  });
}

async function pickPlan(repository: Repository): Promise<string | undefined> {
  const { root, plans, sessions, executions } = repository;
  const items = plans.map((saved) => {
    const { text, icon } = planStatus({
      saved,
      execution: executions.get(saved.source),
      run: latestRunOf(repository, saved.source),
    });
    return {
      label: `$(${icon}) ${literalText(saved.title)}`,
      description: text,
      source: saved.source as string | undefined,
    };
  });
  const ofSessions = sessions
    .filter((session) => isActive(session) && session.tasks.length > 0)
    .filter(({ folder }) => !plans.some(({ source }) => source === folder))
    .map(({ title, folder }) => ({
      label: `$(tasklist) ${literalText(title)}`,
      description: 'session',
      source: folder,
    }));
  const chosen = await window.showQuickPick(
    [...items, ...ofSessions, { label: '$(folder-opened) Another plan.json or task.json…', source: undefined }],
    { placeHolder: 'Which plan?' },
  );
  if (!chosen || chosen.source) return chosen?.source;
  const [uri] =
    (await window.showOpenDialog({ title: 'Open a Plan', defaultUri: Uri.file(root), filters: { Plans: ['json'] } })) ??
    [];
  return uri && (await readPlan(root, uri.fsPath)).source;
}
