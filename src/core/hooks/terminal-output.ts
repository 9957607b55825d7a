import type { Colors } from '../runs/narration';
import { oneLine } from '../text/plain';
import type { HooksStatus, Installation } from './status';

/** `install` is how this host installs them, such as a command. */
export function listHooks({ installations, log }: HooksStatus, colors: Colors, install: string): string {
  const describe = ({ scope, file, events, stop, checkpointEdits, faults }: Installation): string[] => [
    `${faults.length ? colors.yellow('Installed, with faults,') : colors.green('Installed')} in the ${scope} scope`,
    `  File: ${oneLine(file)}`,
    `  Events: ${oneLine(events.join(', '))}`,
    `  A stop with work open: ${stop === 'remind' ? 'Claude is reminded once' : 'you get a notice'}`,
    `  A checkpoint after each edit: ${checkpointEdits ? 'on' : 'off'}`,
    ...faults.map((fault) => colors.yellow(`  Fault: ${oneLine(fault)}`)),
    ...(faults.length ? [`  To fix this, run ${install} for that scope.`] : []),
  ];
  return [
    ...(installations.length ? installations.flatMap(describe) : [`The hooks are not installed. Run ${install}.`]),
    ...(log.last ? [colors.dim(`The last line of ${log.file}:\n  ${oneLine(log.last)}`)] : []),
  ].join('\n');
}
