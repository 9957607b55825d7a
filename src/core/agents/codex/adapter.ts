import { mkdtemp } from 'node:fs/promises';
import path from 'node:path';
import type { Environment, Executable } from '../../process/executable';
import { runProcess } from '../../process/run-process';
import { userHome } from '../../process/user-home';
import { readText } from '../../store/files';
import { textField } from '../../store/json';
import { parseOrUndefined } from '../../store/state';
import { oneLine } from '../../text/plain';
import { isOlder } from '../../version';
import type { Agent, Answer, Call, Inspection } from '../agent';
import { explainEnding, probe, probeVersion, withFiles } from '../cli-process';
import { openingPrompt } from '../opening-prompt';
import { permittedCommands, promptWithCommands } from '../permitted-commands';
import type { SignIn } from '../sign-in';
import { warnIfUntested } from '../version';
import { codexOverrides } from './config';
import { readConversationLog } from './conversation-log';
import { CODEX, CodexStream } from './stream';
import { strictSchema } from './strict-schema';

const TESTED_VERSION = '0.177.3';
const SANDBOX = { read: 'read-only', write: 'workspace-write' };

function userFolder(env: Environment): string {
  return env.CODEX_HOME || path.join(userHome(env), '.codex');
}

async function call(executable: Executable, request: Call, { version }: Inspection): Promise<Answer> {
  // The user's MCP servers run outside the sandbox, and can only be switched off by name.
  const listed = await probe(executable, ['mcp', 'list', '--json'], undefined, request.signal);
  const servers = parseOrUndefined(listed.stdout);
  if (!Array.isArray(servers)) return { ...explainEnding(CODEX.label, listed.ending), transcript: '' };
  const names = servers.flatMap((server) => textField(server, 'name') ?? []);

  return withFiles({ 'schema.json': JSON.stringify(strictSchema(request.schema)) }, async (files, folder) => {
    // Most test runners need a temporary folder, and the shared one may hold other people's work.
    const scratch = permittedCommands(request).length ? await mkdtemp(path.join(folder, 'tmp-')) : undefined;
    const stream = new CodexStream(request);
    const ending = await runProcess(executable, {
      args: [
        ...['exec', '--json', '--skip-git-repo-check', '--output-schema', files['schema.json']],
        ...codexOverrides(request, names, scratch),
        // An older version may pass over the profile, and would then take the user's own sandbox setting.
        ...(isOlder(version, TESTED_VERSION) ? ['--sandbox', SANDBOX[request.access]] : []),
        ...(request.model ? ['--model', request.model] : []),
        '-',
      ],
      cwd: request.cwd,
      env: { GIT_OPTIONAL_LOCKS: '0' },
      input: `${request.context}\n\n${promptWithCommands(request, stream.transcript)}`,
      timeoutMs: request.timeoutMs,
      signal: stream.retryLimit.signal,
      onLine: (line) => stream.read(parseOrUndefined(line)),
    });
    const record = await readConversationLog(userFolder(executable.env), request.cwd, stream.thread).catch(() => ({}));
    return { ...stream.answer(ending), ...record };
  });
}

async function signInOf(executable: Executable): Promise<SignIn> {
  const { env } = executable;
  const { stdout, ending } = await probe(executable, ['login', 'status']);
  const said = stdout + ending.stderr;
  // The rest of what it says holds part of the key.
  if (ending.kind === 'exited' && ending.code === 0)
    return { signIn: 'signed-in', account: /ChatGPT|API key/.exec(said)?.[0] };
  if (env.CODEX_API_KEY) return { signIn: 'signed-in', account: 'CODEX_API_KEY' };
  if (!said.includes('Not logged in')) return { signIn: 'unknown', account: '"codex login status" gave no answer' };
  const config = await readText(path.join(userFolder(env), 'config.toml')).catch(() => '');
  return /^\s*model_provider\s*=(?!\s*["']openai["'])/m.test(config ?? '')
    ? { signIn: 'unknown', account: 'it is set to another provider, which needs no Codex login' }
    : { signIn: 'signed-out' };
}

/** Codex reads files through commands, so without its sandbox it would judge from the prompt alone. */
async function sandboxWarnings(executable: Executable): Promise<string[]> {
  if (process.platform !== 'linux') return [];
  const { ending } = await probe(executable, ['sandbox', '-c', 'sandbox_mode="read-only"', '--', 'true']);
  if (ending.kind === 'exited' && ending.code === 0) return [];
  return [`Its sandbox does not start here, so it cannot open files. ${oneLine(ending.stderr.slice(-300))}`.trim()];
}

async function inspect(executable: Executable): Promise<Inspection> {
  const version = await probeVersion(CODEX.label, executable);
  const [signIn, warnings] = await Promise.all([signInOf(executable), sandboxWarnings(executable)]);
  return { version, ...signIn, warnings: [...warnIfUntested(version, TESTED_VERSION), ...warnings] };
}

export const codex: Agent = {
  id: 'codex',
  ...CODEX,
  vendor: 'OpenAI',
  installCommand: 'npm install -g @openai/codex',
  writingTools: ['Edit', 'Run'],
  inspect,
  call,
  interactiveArguments: (brief, prompt) => [openingPrompt(brief, prompt)],
};
