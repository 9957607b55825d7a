import path from 'node:path';
import type { CommandLine } from '../process/windows-shim';

const PLAIN_WORD = /^[\w@%+=:,./-]+$/;

/** One line for a shell, since Cursor and older versions of Claude Code drop a hook's `args`. */
export function commandText({ command, args }: CommandLine, platform = process.platform): string {
  if (platform !== 'win32') return [command, ...args].map(quoted).join(' ');
  // Git Bash and PowerShell must both read it. PowerShell takes a quoted first word for a string, so PATH finds that one.
  const [program, ...rest] = [command, ...args].map((word) => word.replaceAll('\\', '/'));
  return [PLAIN_WORD.test(program!) ? program : path.posix.basename(program!), ...rest.map(quoted)].join(' ');
}

function quoted(word: string): string {
  return PLAIN_WORD.test(word) ? word : `"${word.replace(/["$`\\]/g, '\\$&')}"`;
}

/** The opposite of `commandText`. */
export function commandLineOf(text: string): CommandLine {
  const words = [...text.matchAll(/"((?:\\.|[^"\\])*)"|\S+/gs)].map(
    ([word, inner]) => inner?.replace(/\\(["$`\\])/g, '$1') ?? word,
  );
  return { command: words[0] ?? '', args: words.slice(1) };
}
