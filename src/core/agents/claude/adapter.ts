import type { Executable } from '../../process/executable';
import { runProcess } from '../../process/run-process';
import { field, textField } from '../../store/json';
import { parseOrUndefined } from '../../store/state';
import type { Agent, Answer, Call, Inspection } from '../agent';
import { probe, probeVersion, withFiles } from '../cli-process';
import { promptWithCommands } from '../permitted-commands';
import { claudePermissions } from './permissions';
import { ClaudeStream, LABEL, SIGN_IN_REMEDY } from './stream';
import { claudeWriteLog } from './writes';

const ENV = {
  // The default of 10 turns a bad key into three minutes of silence.
  CLAUDE_CODE_MAX_RETRIES: '3',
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

async function call(executable: Executable, request: Call): Promise<Answer> {
  const access = await claudePermissions(request, executable.env);
  return withFiles(
    { 'context.md': request.context, 'settings.json': JSON.stringify(access.settings) },
    async (files) => {
      const hopeless = new AbortController();
      const stream = new ClaudeStream(request, () => hopeless.abort());
      const ending = await runProcess(executable, {
        args: [
          ...['-p', '--output-format', 'stream-json', '--verbose', '--include-partial-messages'],
          ...access.args,
          ...['--settings', files['settings.json'], '--append-system-prompt-file', files['context.md']],
          ...['--json-schema', JSON.stringify(request.schema)],
          ...(request.model ? ['--model', request.model] : []),
        ],
        cwd: request.cwd,
        env: { ...ENV, ...access.env },
        input: promptWithCommands(request, stream.transcript),
        timeoutMs: request.timeoutMs,
        signal: AbortSignal.any([request.signal, hopeless.signal]),
        onLine: (line) => stream.read(parseOrUndefined(line)),
      });
      return stream.answer(ending);
    },
  );
}

async function inspect(executable: Executable): Promise<Inspection> {
  const [version, auth] = await Promise.all([probeVersion(LABEL, executable), probe(executable, ['auth', 'status'])]);
  const status = parseOrUndefined(auth.stdout);
  const loggedIn = field(status, 'loggedIn');
  const warnings =
    Number.parseInt(version) < 2 ? ['Versions before 2.0 lack flags that Plumbline needs. Run "claude update".'] : [];
  if (typeof loggedIn !== 'boolean')
    return { version, signIn: 'unknown', account: '"claude auth status" gave no answer', warnings };
  if (!loggedIn) return { version, signIn: 'signed-out', warnings };
  return { version, signIn: 'signed-in', account: textField(status, 'apiKeySource', 'authMethod'), warnings };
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
  resumeArguments: (conversation) => ['--resume', conversation],
  interactiveArguments: (brief, prompt) => ['--append-system-prompt-file', brief, '--', prompt],
};
