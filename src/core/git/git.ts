import os from 'node:os';
import { simpleGit } from 'simple-git';
import { InputError, messageOf } from '../errors';
import { findProgram } from '../process/find-program';
import { isOlder } from '../version';

// Updating an index or a ref fires hooks, and a reviewed repository must not get to run anything.
const CONFIG = [
  `core.hooksPath=${os.devNull}`,
  'core.fsmonitor=false',
  'core.splitIndex=false',
  'core.safecrlf=false',
  'diff.autoRefreshIndex=true',
];
/** These would point git at another repository, as in a hook, or change what it prints or how it reads a path. */
const WITHHELD =
  /^(GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX|NAMESPACE|EXTERNAL_DIFF|DIFF_OPTS|\w+_PATHSPECS|TRACE\w*|\w*EDITOR|PAGER)|EDITOR|VISUAL|PAGER|PREFIX)$/i;

/** Older ones cannot update several refs at once. */
const LOWEST_GIT = '2.27';

let located: { searched?: string; program: string } | undefined;

function gitProgram(): string {
  if (process.platform !== 'win32') return 'git';
  if (located?.searched === process.env.PATH) return located!.program;
  const program = findProgram('git', process.env);
  if (!program) throw new InputError(NO_GIT);
  return (located = { searched: process.env.PATH, program }).program;
}

const NO_GIT = 'Git is not installed, or not on PATH.';

/** simple-git would refuse these. They come from the user's own environment, where their git works with them. */
const USERS_OWN = {
  allowUnsafeCustomBinary: true,
  allowUnsafeAskPass: true,
  allowUnsafeBrowser: true,
  allowUnsafeCommandBinaries: true,
  allowUnsafeConfigEnvCount: true,
  allowUnsafeConfigPaths: true,
  allowUnsafeCredentialHelper: true,
  allowUnsafeExec: true,
  allowUnsafeFilter: true,
  allowUnsafeGitProxy: true,
  allowUnsafeInclude: true,
  allowUnsafeProtocolOverride: true,
  allowUnsafeSshCommand: true,
  allowUnsafeTemplateDir: true,
  allowUnsafeUrlRewrite: true,
  allowUnsafeAlias: true,
  allowUnsafeEditor: true,
  allowUnsafePager: true,
  allowUnsafeGpgProgram: true,
  allowUnsafeHooksPath: true,
  allowUnsafeFsMonitor: true,
  allowUnsafeDiffExternal: true,
  allowUnsafeDiffTextConv: true,
  allowUnsafeMergeDriver: true,
  allowUnsafeSignatureTrust: true,
};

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
  const inherited = Object.entries(process.env).filter(([key]) => !WITHHELD.test(key));
  await simpleGit({
    baseDir: root,
    config: CONFIG,
    allowConfig: CONFIG.map((entry) => entry.split('=')[0]!),
    allowEnvironment: [...inherited.map(([key]) => key), 'GIT_INDEX_FILE', 'GIT_OPTIONAL_LOCKS'],
    binary: gitProgram(),
    unsafe: USERS_OWN,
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
      if (message.includes('spawn git ENOENT')) throw new InputError(NO_GIT);
      if (message.includes('from promisor remote'))
        throw new InputError(
          `This partial clone lacks some files' content, and git could not fetch it. ${message.split('\n')[0]}`,
        );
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

/** What `git --version` says. A git that is too old is refused. */
export async function requireGitVersion(root: string): Promise<string> {
  const said = await git(root, ['--version']);
  const version = /\d+\.\d+/.exec(said)?.[0];
  if (version && isOlder(version, LOWEST_GIT))
    throw new InputError(`Plumbline needs git ${LOWEST_GIT} or later, and this is ${version}. Update git.`);
  return said;
}
