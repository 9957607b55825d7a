import os from 'node:os';
import { simpleGit } from 'simple-git';
import { InputError, messageOf } from '../errors';

// Updating an index or a ref fires hooks, and a reviewed repository must not get to run anything.
const CONFIG = [
  `core.hooksPath=${os.devNull}`,
  'core.fsmonitor=false',
  'core.splitIndex=false',
  'core.safecrlf=false',
  'diff.autoRefreshIndex=true',
];
const CONFIG_LOCATIONS = ['GIT_CONFIG_GLOBAL', 'GIT_CONFIG_SYSTEM', 'GIT_CONFIG_NOSYSTEM', 'GIT_EXEC_PATH'];
const INHERITED = /^(?!GIT_|EDITOR$|VISUAL$|PAGER$|PREFIX$|SSH_ASKPASS$)/i;

interface GitOptions {
  input?: string;
  /** A private index file, so that the user's own is never touched. */
  index?: string;
  /** Exit codes that mean "nothing found" rather than a fault. */
  tolerate?: number[];
}

export async function gitBytes(
  root: string,
  args: string[],
  { input, index, tolerate = [] }: GitOptions = {},
): Promise<Buffer> {
  let output: Buffer[] = [];
  const inherited = Object.entries(process.env).filter(
    ([key]) => INHERITED.test(key) || CONFIG_LOCATIONS.includes(key),
  );
  await simpleGit({
    baseDir: root,
    config: CONFIG,
    allowConfig: CONFIG.map((entry) => entry.split('=')[0]!),
    allowEnvironment: [...CONFIG_LOCATIONS, 'GIT_INDEX_FILE', 'GIT_OPTIONAL_LOCKS'],
    completion: { onClose: true, onExit: false },
    input: () => input,
    // The one place where simple-git shows the exit code and the bytes as they came.
    errors: (error, { exitCode, stdOut, stdErr }) => {
      output = stdOut;
      if (exitCode === 0 || tolerate.includes(exitCode)) return undefined;
      return error ?? new Error(Buffer.concat(stdErr).toString());
    },
  })
    .env({ ...Object.fromEntries(inherited), GIT_OPTIONAL_LOCKS: '0', ...(index && { GIT_INDEX_FILE: index }) })
    // simple-git waits 50 ms after a command that printed nothing, although its streams have closed.
    .outputHandler((_, stdout) => stdout.once('end', () => stdout.emit('data', Buffer.alloc(0))))
    .raw(args)
    .catch((error: unknown) => {
      const message = messageOf(error).trim();
      if (message.includes('spawn git ENOENT')) throw new InputError('Git is not installed, or not on PATH.');
      if (/No space left on device|Out of diskspace/i.test(message))
        throw Object.assign(new Error(message), { code: 'ENOSPC' });
      throw new InputError(`git ${args[0]} failed: ${message}`);
    });
  return Buffer.concat(output);
}

export async function git(root: string, args: string[], options?: GitOptions): Promise<string> {
  return (await gitBytes(root, args, options)).toString().replace(/\r?\n$/, '');
}

/** For commands given `-z`. */
export async function gitRecords(root: string, args: string[], options?: GitOptions): Promise<string[]> {
  return (await gitBytes(root, args, options)).toString().split('\0').slice(0, -1);
}
