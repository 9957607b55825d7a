import { readConfig } from '../config/config';
import { detectTestCommand } from './detect-command';

export async function allowedCommands(root: string): Promise<string[]> {
  const configured = (await readConfig(root)).execute.commands;
  return configured ?? [await detectTestCommand(root)].filter((command) => command !== undefined);
}
