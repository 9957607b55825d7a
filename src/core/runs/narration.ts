import type { createColors } from 'picocolors';
import { formatDuration } from '../text/format';
import { oneLine, plain } from '../text/plain';
import type { RunEvent } from './host';
import type { StepRecord } from './record';
import { describePrice } from './usage';

export type Colors = ReturnType<typeof createColors>;

export const NAME_WIDTH = 23;

/** `review/find security` as `security`; other steps keep their verb. */
export function shortName(step: string): string {
  return step.replace(/^\w+\/(find )?/, '');
}

/** Turns a run's events into the lines of a terminal, in the editor and on the command line alike. */
export function narrator(colors: Colors): (event: RunEvent) => string | undefined {
  const told = new Set<string>();
  const line = (mark: string, step: string, text: string): string =>
    `${mark} ${colors.bold(oneLine(shortName(step)).padEnd(NAME_WIDTH))} ${text}`;
  // One cause often fails every step. Its remedy is worth reading once.
  const once = (reason: string): string => {
    const text = told.has(reason)
      ? `${oneLine(reason).split(/(?<=\.) /)[0]}`
      : plain(reason).replaceAll('\n', '\n    ');
    told.add(reason);
    return text;
  };

  function tellStep({
    name,
    state,
    agent,
    model,
    detail,
    durationMs,
    reused,
    spend,
    passedOver,
  }: StepRecord): string | undefined {
    if (state === 'waiting') return undefined;
    if (state === 'stopped') return line(colors.yellow('■'), name, once(detail ?? 'Stopped.'));
    if (state === 'failed') return line(colors.red('✗'), name, once(detail ?? 'Failed.'));
    if (state === 'running') {
      const why = detail ?? passedOver.at(-1)?.reason;
      return line(
        colors.cyan('▸'),
        name,
        colors.dim(
          [agent && `${agent}${model ? ` (${oneLine(model)})` : ''}`, why && once(why)].filter(Boolean).join('. '),
        ),
      );
    }
    const cost = reused
      ? 'saved earlier, no call'
      : formatDuration(durationMs ?? 0) + (agent ? `, ${describePrice(spend)}` : '');
    return line(colors.green('✓'), name, `${oneLine(detail ?? 'done')} ${colors.dim(`(${cost})`)}`);
  }

  return (event) => {
    switch (event.type) {
      case 'step':
        return tellStep(event.step);
      case 'activity':
        return line(' ', event.step, colors.dim(oneLine(event.text)));
      case 'note':
        return plain(event.text);
      case 'warning':
        return colors.yellow(`! ${plain(event.text)}`);
      case 'record':
        return undefined;
    }
  };
}
