import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import path from 'node:path';
import { SECRET_NAMES } from '../git/skip-rules';
import { parseOrUndefined } from '../store/state';
import type { Agent, Answer, Call, Executable, Inspection } from './agent';
import { homeOf } from './home';
import { furnishLobby, systemPrompt, withoutMentions } from './lobby';
import { openingPrompt } from './opening';
import { probeVersion, runProcess, withFiles } from './process';
import { followRecord } from './qwen-record';
import { QWEN, QwenStream } from './qwen-stream';
import { signInFromSettings } from './sign-in';
import { isOlder, warnIfUntested } from './version';

const READ_TOOLS = ['read_file', 'list_directory', 'glob', 'grep_search'];
const WRITE_TOOLS = ['write_file', 'edit'];

// --core-tools does not cover these.
const OTHER_TOOLS = [
  ...['agent', 'list_agents', 'send_message', 'task_stop', 'skill', 'ask_user_question', 'tool_search', 'tool_call'],
  ...['enter_plan_mode', 'exit_plan_mode', 'enter_worktree', 'exit_worktree', 'get_goal', 'update_goal'],
  ...['record_artifact', 'report_findings', 'workflow', 'exec', 'run_shell_command', 'monitor'],
  ...['create_sub_session', 'team_create', 'cron_create', 'loop_wakeup', 'artifact', 'image_gen', 'web_search'],
];

const ENV = {
  // Otherwise it starts a second copy of itself, only to raise its memory limit.
  QWEN_CODE_NO_RELAUNCH: 'true',
  // Its container is for commands, which it is not given, and would hide our files from it.
  QWEN_SANDBOX: 'false',
  QWEN_CODE_UNATTENDED_RETRY: undefined,
  QWEN_CODE_SIMPLE: undefined,
  QWEN_CODE_SAFE_MODE: undefined,
  QWEN_WRITE_SYSTEM_MD: undefined,
  NO_BROWSER: 'true',
  GIT_OPTIONAL_LOCKS: '0',
};

const SIGN_IN_METHODS = {
  openai: ['OPENAI_API_KEY', 'DASHSCOPE_API_KEY', 'BAILIAN_CODING_PLAN_API_KEY'],
  anthropic: ['ANTHROPIC_API_KEY'],
  gemini: ['GEMINI_API_KEY'],
  'vertex-ai': ['GOOGLE_API_KEY'],
};

function settingsFor({ cwd, access }: Call): object {
  const repository = cwd.replaceAll(path.sep, '/').replace(/[*?[\](){}|]/g, '[$&]');
  const secrets = SECRET_NAMES.flatMap((name) => [`Read(//**/${name})`, `Edit(//**/${name})`]);
  return {
    // The flag for this would split a path at its commas.
    context: { includeDirectories: [cwd], loadFromIncludeDirectories: false },
    // Its auto-edit mode would allow edits anywhere on the disk.
    permissions: {
      allow: access === 'write' ? [`Edit(//${repository.replace(/^\//, '')}/**)`] : [],
      deny: [...secrets, 'Edit(//**/.git/**)'],
    },
    tools: { discoveryCommand: '' },
    disableAllHooks: true,
    ide: { enabled: false },
    // Each of these makes requests of its own.
    memory: { enableManagedAutoMemory: false, enableManagedAutoDream: false, enableAutoSkill: false },
    // Each retry that Qwen records would otherwise be four requests.
    model: { generationConfig: { maxRetries: 0 } },
  };
}

function accessArguments(access: Call['access']): string[] {
  const writes = access === 'write';
  return [
    ...['--approval-mode', 'default'],
    ...['--core-tools', [...READ_TOOLS, ...(writes ? WRITE_TOOLS : [])].join()],
    ...['--exclude-tools', [...OTHER_TOOLS, ...(writes ? [] : WRITE_TOOLS)].join()],
    ...['--extensions', 'none', '--allowed-mcp-server-names', 'none'],
  ];
}

async function call(executable: Executable, request: Call): Promise<Answer> {
  // Not shared between calls, because Qwen rewrites the settings as it starts.
  const lobby = await furnishLobby(executable.env, `qwen-${randomUUID()}`, {
    '.qwen/settings.json': JSON.stringify(settingsFor(request)),
  });
  const inputs = {
    'system.md': systemPrompt(request),
    'schema.json': JSON.stringify(request.schema),
    'trusted.json': JSON.stringify({ [lobby]: 'TRUST_FOLDER' }),
  };
  return withFiles(inputs, async (files, folder) => {
    const stream = new QwenStream(request);
    const running = runProcess(executable, {
      args: [
        ...['--output-format', 'stream-json', '--include-partial-messages', '--chat-recording'],
        ...accessArguments(request.access),
        ...['--json-schema', `@${files['schema.json']}`],
        ...(request.model ? ['--model', request.model] : []),
      ],
      cwd: lobby,
      env: {
        ...ENV,
        QWEN_SYSTEM_MD: files['system.md'],
        QWEN_CODE_TRUSTED_FOLDERS_PATH: files['trusted.json'],
        QWEN_RUNTIME_DIR: folder,
        // After an error it leaves the whole conversation in its temporary folder.
        TMPDIR: folder,
        TEMP: folder,
      },
      input: withoutMentions(`${request.prompt}\nGive your reply by calling the structured_output tool.\n`),
      timeoutMs: request.timeoutMs,
      signal: stream.patience.signal,
      onLine: (line) => stream.read(parseOrUndefined(line)),
    });
    return stream.answer(await followRecord(folder, running, (record) => stream.readRecord(record)));
  }).finally(() => rm(lobby, { recursive: true, force: true }));
}

async function inspect(executable: Executable): Promise<Inspection> {
  const { env } = executable;
  const version = await probeVersion(QWEN.label, executable);
  const signIn = await signInFromSettings(env, env.QWEN_HOME || path.join(homeOf(env), '.qwen'), SIGN_IN_METHODS);
  const warnings = warnIfUntested(version, '0.15.10');
  if (isOlder(version, '0.16.0'))
    warnings.push(
      'This version can report a failed request as a success, which Plumbline detects. Newer ones need Node 22.',
    );
  return { version, ...signIn, warnings };
}

export const qwen: Agent = {
  id: 'qwen',
  ...QWEN,
  vendor: 'Alibaba, or the provider set in Qwen Code',
  installCommand: 'npm install -g @qwen-code/qwen-code',
  inspect,
  call,
  // No call gives an id: Qwen resumes a conversation only in the folder where it began, which is the lobby.
  resumeArguments: (conversation) => ['--resume', conversation],
  interactiveArguments: (brief, prompt) => ['--prompt-interactive', openingPrompt(brief, prompt)],
};
