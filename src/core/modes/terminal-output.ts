import type { ListingStyle } from '../findings/terminal-output';
import type { ModeState } from '../mode-state/active-modes';
import { MODES } from '../mode-state/modes';
import { shortName } from '../runs/narration';
import { describeSpend } from '../runs/usage';
import { MODE_NAMES } from '../runs/workflows';
import { capitalize } from '../text/format';
import { paragraphs } from '../text/markdown';
import { oneLine, plain } from '../text/plain';
import { describeOwner, describeStatus } from './labels';
import { ENDING_NAMES } from './mode-progress';
import type { ModeResult } from './start-mode';

const MAX_LISTED = 20;
const NAME_WIDTH = 10;

/** Every mode, and below it each session that has it. */
export function listModeStates(states: ModeState[], { colors }: Pick<ListingStyle, 'colors'>): string {
  const lines = MODE_NAMES.flatMap((name) => [
    `${colors.bold(name.padEnd(NAME_WIDTH))} ${MODES[name].description}${MODES[name].exclusive ? colors.dim(' (exclusive)') : ''}`,
    ...states
      .filter(({ mode }) => mode === name)
      .map((state) => {
        const line = `${describeStatus(state)}, for ${describeOwner(state)}${state.task ? `: ${state.task}` : ''}`;
        return `${' '.repeat(NAME_WIDTH)} ${(state.status === 'active' ? colors.green : colors.yellow)(oneLine(line, 200))}`;
      }),
  ]);
  return lines.join('\n');
}

export function describeEnding({ record, ending }: Pick<ModeResult, 'record' | 'ending'>): string {
  if (ending.kind === 'waiting') return `The ${record.workflow} is waiting. ${ending.summary}`;
  return `${capitalize(record.workflow)}: ${ENDING_NAMES[ending.kind].toLowerCase()}. ${ending.summary}`;
}

/** How a mode's workflow went, for a terminal. */
export function listModeResult(result: ModeResult, { colors, pathOf = String }: Omit<ListingStyle, 'width'>): string {
  const { outcome, record, progress, ending } = result;
  const color = { passed: colors.green, failed: colors.red, incomplete: colors.yellow }[outcome];
  const stages = record.steps
    .filter(({ name, state }) => state === 'done' && progress.stages.some((stage) => stage.name === shortName(name)))
    .map(({ name, detail = '' }) => `${colors.bold(shortName(name).padEnd(NAME_WIDTH))} ${oneLine(detail)}`);
  const open = ending.open.slice(0, MAX_LISTED).map((item) => `  - ${oneLine(item, 600)}`);
  if (ending.open.length > MAX_LISTED) open.push(`  and ${ending.open.length - MAX_LISTED} more`);
  const closing = [
    colors.bold(color(plain(describeEnding(result)))),
    open.length > 0 && `Still open:\n${open.join('\n')}`,
    ...record.warnings.map((warning) => colors.yellow(plain(warning))),
    progress.report && `Report: ${oneLine(pathOf(progress.report))}`,
    progress.plan && `Plan: ${oneLine(pathOf(progress.plan))}`,
    colors.dim(`${describeSpend(record.spend)}.`),
  ];
  return paragraphs(stages.join('\n'), closing.filter(Boolean).join('\n'));
}
