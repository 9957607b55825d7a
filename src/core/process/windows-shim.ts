import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { Environment } from './executable';
import { findProgram } from './find-program';

export interface CommandLine {
  command: string;
  args: string[];
}

/**
 * npm installs a CLI on Windows as a `.cmd` file, which only cmd.exe can run. Starting the program that it names
 * keeps every argument away from that shell's quoting rules and its 8,191-character limit.
 */
export function bypassShim(file: string, args: string[], env: Environment = {}): CommandLine {
  if (!/\.(cmd|bat)$/i.test(file) || !existsSync(file)) return { command: file, args };
  const named = [...readFileSync(file, 'utf8').matchAll(/"%~?dp0%?\\([^"%]+)"\s+%\*/g)].at(-1)?.[1];
  if (!named) return { command: file, args };
  const folder = path.dirname(file);
  const target = path.join(folder, ...named.split('\\'));
  if (/\.exe$/i.test(target)) return { command: target, args };
  const ownNode = path.join(folder, 'node.exe');
  return { command: existsSync(ownNode) ? ownNode : (findProgram('node', env) ?? 'node'), args: [target, ...args] };
}
