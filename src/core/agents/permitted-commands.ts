import { oneLine } from '../text/plain';
import type { Call } from './agent';
import type { Transcript } from './transcript';

/** A program and its arguments, with nothing that a shell or a permission rule would read as more than that. */
export function isPlainCommand(entry: string): boolean {
  return /^[\p{L}\p{N}_./][\p{L}\p{N}_./:=@%+,'" -]*$/u.test(entry.trim());
}

export function permittedCommands({ access, commands = [] }: Call): string[] {
  return access === 'write' ? commands.filter(isPlainCommand).map((entry) => entry.trim()) : [];
}

/** The call's prompt, with the list, so that the model does not have to find it out by being refused. */
export function promptWithCommands(call: Call, transcript: Transcript): string {
  if (call.access !== 'write') return call.prompt;
  for (const entry of call.commands ?? [])
    if (!isPlainCommand(entry)) transcript.say(`Not allowed, as it is not one plain command: ${oneLine(entry, 100)}`);
  const list = permittedCommands(call).map((command) => `- ${command}\n`);
  if (!list.length) return call.prompt;
  const rule = 'Apart from reading and editing files, run only these commands, with further arguments if needed:';
  return `${call.prompt}\n\n${rule}\n${list.join('')}`;
}
