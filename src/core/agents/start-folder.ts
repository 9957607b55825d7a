import path from 'node:path';
import type { Environment } from '../process/executable';
import { userHome } from '../process/user-home';
import { writeText } from '../store/files';
import type { Call } from './agent';

/**
 * Gemini and Qwen obey the settings and `.env` of the folder that they start in, and Qwen rewrites those settings. So
 * they start in a folder of ours, and reach the repository as an extra directory. They also take a `.env`
 * from any folder above, which is why it is not in the temporary folder that all users share.
 */
export async function prepareStartFolder(
  env: Environment,
  name: string,
  files: Record<string, string>,
): Promise<string> {
  const cache = env.XDG_CACHE_HOME || env.LOCALAPPDATA || path.join(userHome(env), '.cache');
  const startFolder = path.join(cache, 'plumbline', name);
  await Promise.all(Object.entries(files).map(([file, text]) => writeText(path.join(startFolder, file), text)));
  return startFolder;
}

/** Stands in for the CLI's own system prompt, which is the one place where it takes a long text unchanged. */
export function systemPrompt({ cwd, access, context }: Call): string {
  return [
    `You are a careful software engineer. You work on the repository at ${cwd}, and nobody can answer questions.`,
    'The working directory is not that repository: give every tool an absolute path that begins with its root.',
    'In your reply, name files by their path from that root.',
    access === 'write' ? 'You can read, search and edit its files.' : 'You can read and search its files.',
    'You cannot run commands.',
    '',
    context,
  ].join('\n');
}

/** Both CLIs replace `@path` with that file, and only a backslash stops them. They leave the backslash in. */
export function withoutMentions(prompt: string): string {
  if (!prompt.includes('@')) return prompt;
  const note = 'A backslash was added before every at sign above. It is not in the code: leave it out when you quote.';
  return `${prompt.replaceAll('@', '\\@')}\n${note}\n`;
}
