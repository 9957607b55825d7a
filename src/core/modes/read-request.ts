import { existsSync } from 'node:fs';
import path from 'node:path';
import { InputError } from '../errors';
import { activateMode, type ModeState } from '../mode-state/active-modes';
import { findPlan, listPlans } from '../plan/folder';
import { nameOf, type SavedPlan } from '../plan/plan';
import { readTask } from '../plan/request';
import type { ModeName } from '../runs/workflows';
import type { ModeRequest } from './request';

export function takesPlan(mode: ModeName): boolean {
  return mode !== 'ralph' && mode !== 'ultraqa';
}

/** A mode that runs unattended needs to be told what to do. */
export function needsTask(mode: ModeName): boolean {
  return mode === 'autopilot';
}

export function requestFor(mode: ModeName, { requirements, title, source }: SavedPlan): ModeRequest {
  return { mode, task: requirements || title, plan: source };
}

/** What the user gave as a task: a description, a Markdown file that holds one, or a saved plan. */
export async function readRequest(root: string, mode: ModeName, given: string, cwd: string): Promise<ModeRequest> {
  const name = given.trim();
  const place = path.resolve(cwd, name);
  const isPlan =
    takesPlan(mode) &&
    (/^\S+\.json$/i.test(name) ||
      ['plan.json', 'task.json'].some((file) => name && existsSync(path.join(place, file))) ||
      (await listPlans(root)).plans.some((saved) => nameOf(saved) === name || saved.source === name));
  return isPlan ? requestFor(mode, await findPlan(root, name, cwd)) : { mode, task: await readTask(given, cwd) };
}

/** With no task there is no workflow: the mode only guides a Claude Code conversation, through the hooks. */
export async function switchOn(root: string, mode: ModeName, conversation: string): Promise<ModeState> {
  if (needsTask(mode)) throw new InputError(`${mode} works unattended, so it needs a task. Say what should be done.`);
  const activation = await activateMode(root, mode, conversation);
  if (activation.kind === 'refused') throw new InputError(activation.message);
  return activation.state;
}
