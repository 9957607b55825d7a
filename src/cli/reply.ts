import path from 'node:path';
import type { Command } from 'commander';
import pc from 'picocolors';
import type { Problem } from '../core/errors';
import type { ListingStyle } from '../core/findings/terminal-output';
import { requireRepository } from '../core/git/repository';
import type { Colors } from '../core/runs/narration';
import type { Outcome } from '../core/runs/record';
import { oneLine } from '../core/text/plain';

export const EXIT = { passed: 0, failed: 1, usage: 2, incomplete: 3 } as const satisfies Record<
  Outcome | 'usage',
  number
>;

/** What a command has to say, for scripts and for people. */
export interface Reply {
  json: object;
  text: string;
  code?: number;
  /** Told on stderr. */
  problems?: Problem[];
}

export function colorsFor(stream: NodeJS.WriteStream): Colors {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  return pc.createColors(!NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY === true && TERM !== 'dumb'));
}

export function styleFor(root: string): ListingStyle {
  return {
    colors: colorsFor(process.stdout),
    width: Math.min(process.stdout.columns || 100, 120),
    pathOf: (file) => path.relative('.', path.join(root, file)),
  };
}

export function currentRepository(): Promise<string> {
  return requireRepository(process.cwd());
}

/** The same JSON, with the controls that JSON.stringify lets through to a terminal escaped as well. */
export function escapeControls(json: string): string {
  return json.replace(
    /[\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Gives a command its action and `--json`. */
export function answerWith<Args extends unknown[]>(
  command: Command,
  action: (...args: Args) => Promise<Reply>,
): Command {
  return command.option('--json', 'print one JSON object').action(async (...args: unknown[]) => {
    const { json, text, code = EXIT.passed, problems = [] } = await action(...(args as Args));
    for (const { file, message } of problems)
      console.error(colorsFor(process.stderr).yellow(oneLine(`${file}: ${message}`)));
    process.stdout.write(
      `${command.optsWithGlobals().json ? escapeControls(JSON.stringify(json, undefined, 2)) : text.trimEnd()}\n`,
    );
    process.exitCode = code;
  });
}

/** For a command that the user is meant to copy. */
export function shellWord(text: string): string {
  if (/^[\p{L}\p{N}_./\\:-]+$/u.test(text) && (process.platform === 'win32' || !text.includes('\\'))) return text;
  return process.platform === 'win32' ? `"${oneLine(text)}"` : `'${oneLine(text).replaceAll("'", "'\\''")}'`;
}
