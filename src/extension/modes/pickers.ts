import { window, type QuickPickItem } from 'vscode';
import type { ModeState } from '../../core/mode-state/active-modes';
import { MODES } from '../../core/mode-state/modes';
import { describeOwner, describeStatus } from '../../core/modes/labels';
import { needsTask, readRequest, requestFor, takesPlan } from '../../core/modes/read-request';
import type { ModeRequest } from '../../core/modes/request';
import { MODE_NAMES, type ModeName } from '../../core/runs/workflows';
import { capitalize } from '../../core/text/format';
import { literalText } from '../messages';
import { typeAndChoose } from '../type-and-choose';
import type { Repository } from '../workspace/repository';
import { MODE_ICONS } from './icons';

const MAX_OFFERED_PLANS = 5;
const QUESTIONS: Partial<Record<ModeName, string>> = {
  ralph: 'What do you want to know about this repository?',
  ultraqa: 'What is your change meant to do?',
};

export async function pickMode(): Promise<ModeName | undefined> {
  const items = MODE_NAMES.map((mode) => ({
    mode,
    label: `$(${MODE_ICONS[mode]}) ${capitalize(mode)}`,
    description: MODES[mode].description,
  }));
  return (await window.showQuickPick(items, { placeHolder: 'Which mode?', matchOnDescription: true }))?.mode;
}

export async function askForWork(
  repository: Repository,
  mode: ModeName,
): Promise<ModeRequest | 'guidance' | undefined> {
  type Item = QuickPickItem & { choice: () => Promise<ModeRequest> | ModeRequest | 'guidance' };
  const { root, plans } = repository;
  const guidance: Item = {
    label: '$(comment-discussion) Guide my next Claude Code prompt',
    description: 'no workflow runs here',
    choice: () => 'guidance',
  };
  const saved = plans
    .filter(({ own }) => takesPlan(mode) && own?.status !== 'completed' && own?.status !== 'cancelled')
    .slice(0, MAX_OFFERED_PLANS)
    .map((plan): Item => ({
      label: `$(tasklist) ${literalText(plan.title, 80)}`,
      description: 'saved plan',
      choice: () => requestFor(mode, plan),
    }));
  const itemsFor = (typed: string): Item[] =>
    typed
      ? [
          {
            label: `$(play) Run ${mode}`,
            description: MODES[mode].description,
            choice: () => readRequest(root, mode, typed, root),
          },
        ]
      : [...(needsTask(mode) ? [] : [guidance]), ...saved];
  const placeholder = QUESTIONS[mode] ?? 'What should be done? Describe it, or name a .md file';
  return (await typeAndChoose({ title: `Start ${capitalize(mode)}`, placeholder }, itemsFor))?.choice();
}

/** All of them unless there is a choice. */
export async function pickStates(states: ModeState[]): Promise<ModeState[]> {
  if (states.length < 2) return states;
  const items = [
    ...states.map((state) => ({
      label: `$(${MODE_ICONS[state.mode]}) ${capitalize(state.mode)}`,
      description: literalText(`${describeStatus(state)} · ${describeOwner(state, { isShort: true })}`),
      states: [state],
    })),
    { label: '$(debug-stop) All of them', states },
  ];
  return (await window.showQuickPick(items, { placeHolder: 'Which mode should stop?' }))?.states ?? [];
}
