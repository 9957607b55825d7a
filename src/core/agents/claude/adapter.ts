import type { Executable } from '../../process/executable';
import { runProcess } from '../../process/run-process';
import { field, textField } from '../../store/json';
import { parseOrUndefined } from '../../store/state';
import { capitalize } from '../../text/format';
import { isOlder } from '../../version';
import type { Agent, Answer, Call, Inspection } from '../agent';
import { probe, probeVersion, withFiles } from '../cli-process';
import { promptWithCommands } from '../permitted-commands';
import type { SignIn } from '../sign-in';
import { readConnection } from './connection';
import { claudePermissions } from './permissions';
import { ClaudeStream, LABEL, SIGN_IN_REMEDY } from './stream';
import { claudeWriteLog } from './writes';

/** Older ones pull any file that repository text names with `@` into the prompt. */
const LOWEST_VERSION = '2.1.299';
/** Without it, a repository's MCP servers run. */
const STRICT_MCP = '--strict-mcp-config';

const ENV = {
  // One correction inside the conversation, where the work so far is not lost.
  MAX_STRUCTURED_OUTPUT_RETRIES: '2',
  // Otherwise "@/any/path" in repository text would pull that file into the prompt.
  CLAUDE_CODE_DISABLE_FILE_MENTIONS: '1',
  // Its own `git status` would refresh the user's index, which also fires a git hook.
  GIT_OPTIONAL_LOCKS: '0',
  // Hooks are off in these runs, but an organisation's managed ones stay on, and a test command may start a claude.
  PLUMBLINE_HEADLESS: '1',
  CLAUDECODE: undefined,
};

/** An organisation's managed MCP servers replace all others, and cannot be left out. Their tools can. */
async function call(executable: Executable, request: Call, inspection: Inspection): Promise<Answer> {
  const answer = await callWith([STRICT_MCP], executable, request, inspection);
  const isManaged = answer.kind === 'failure' && answer.failure.message.includes(`cannot use ${STRICT_MCP}`);
  return isManaged ? callWith(['--disallowedTools', 'mcp__*'], executable, request, inspection) : answer;
}

async function callWith(
  mcp: string[],
  executable: Executable,
  request: Call,
  { connection }: Inspection,
): Promise<Answer> {
  const access = await claudePermissions(request, executable.env);
  const env = { ...(access.settings.env as object), ...(connection?.settings.env as object) };
  const settings = { ...access.settings, ...connection?.settings, env };
  return withFiles({ 'context.md': request.context, 'settings.json': JSON.stringify(settings) }, async (files) => {
    const hopeless = new AbortController();
    const stream = new ClaudeStream(request, () => hopeless.abort());
    const ending = await runProcess(executable, {
      args: [
        ...['-p', '--output-format', 'stream-json', '--verbose', '--include-partial-messages'],
        // A saved conversation would be the one that the user's own `claude --continue` opens.
        '--no-session-persistence',
        ...access.args,
        ...mcp,
        ...['--settings', files['settings.json'], '--append-system-prompt-file', files['context.md']],
        ...['--json-schema', JSON.stringify(request.schema)],
        ...(request.model ? ['--model', request.model] : []),
      ],
      cwd: request.cwd,
      // Ten retries last about three minutes.
      env: { ...ENV, ...access.env, ...connection?.env, CLAUDE_CODE_MAX_RETRIES: request.isPatient ? '10' : '3' },
      input: promptWithCommands(request, stream.transcript),
      timeoutMs: request.timeoutMs,
      signal: AbortSignal.any([request.signal, hopeless.signal]),
      onLine: (line) => stream.read(parseOrUndefined(line)),
    });
    return stream.answer(ending);
  });
}

async function inspect(executable: Executable, root?: string): Promise<Inspection> {
  const known = await readConnection(root, executable.env);
  const { settings, env } = known.connection!;
  const [version, auth] = await Promise.all([
    probeVersion(LABEL, executable),
    withFiles({ 'settings.json': JSON.stringify(settings) }, (files) =>
      probe({ ...executable, env: { ...executable.env, ...env } }, [
        '--settings',
        files['settings.json'],
        'auth',
        'status',
      ]),
    ),
  ]);
  const obstacle = isOlder(version, LOWEST_VERSION)
    ? `${LABEL} ${version} is too old to be run safely: Plumbline needs ${LOWEST_VERSION} or later. Run "claude update".`
    : undefined;
  return { ...known, version, obstacle, ...signInOf(parseOrUndefined(auth.stdout)) };
}

function signInOf(status: unknown): SignIn {
  const loggedIn = field(status, 'loggedIn');
  if (typeof loggedIn !== 'boolean') return { signIn: 'unknown', account: '"claude auth status" gave no answer' };
  if (!loggedIn) return { signIn: 'signed-out' };
  const [method, plan, email] = ['authMethod', 'subscriptionType', 'email'].map((name) => textField(status, name));
  const subscription = plan && `Claude ${capitalize(plan)}${email ? `, ${email}` : ''}`;
  const account =
    method === 'third_party' ? textField(status, 'apiProvider') : (textField(status, 'apiKeySource') ?? subscription);
  return { signIn: 'signed-in', account: account ?? method };
}

export const claude: Agent = {
  id: 'claude',
  label: LABEL,
  vendor: 'Anthropic',
  installCommand: 'npm install -g @anthropic-ai/claude-code',
  signInRemedy: SIGN_IN_REMEDY,
  writingTools: ['Bash'],
  writeLog: claudeWriteLog,
  inspect,
  call,

  interactiveArguments: (brief, prompt) => ['--append-system-prompt-file', brief, '--', prompt],
};
