import { readConfig } from '../config/config';
import { chooseTests, commandsFor, suitesFor, type Suite } from './suites';

/** What an unattended agent may run while it edits these files. */
export async function allowedCommands(root: string, files: string[]): Promise<string[]> {
  const configured = (await readConfig(root)).execute.commands;
  return configured ?? commandsFor((await suitesFor(root, await chooseTests(root), files)).suites);
}

export function isAllowed({ command }: Suite, commands: string[]): boolean {
  return commands.some((allowed) => `${command} `.startsWith(`${allowed} `));
}
