import picomatch from 'picomatch';
import { gitRecords } from '../git/git';
import type { Call } from './agent';

/** Globs from the call's folder that it may not open, and that it may not write. */
export function deniedGlobs({ denied }: Call): { read: string[]; edit: string[] } {
  return denied ?? { read: [], edit: [] };
}

/** The search tools of Gemini and Qwen look into every file that git does not ignore, whatever a rule says. */
export async function maySearch(call: Call): Promise<boolean> {
  const { read } = deniedGlobs(call);
  if (!read.length) return true;
  const files = await gitRecords(call.cwd, ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  const isDenied = picomatch(read, { dot: true, nocase: true });
  return !files.some((file) => isDenied(file));
}
