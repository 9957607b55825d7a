import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { SECRET_NAMES } from '../../git/skip-rules';
import type { Executable } from '../../process/executable';
import { runProcess } from '../../process/run-process';
import { userHome } from '../../process/user-home';
import { parseOrUndefined } from '../../store/state';
import { discard } from '../../store/temporary-folder';
import { isOlder } from '../../version';
import { failure, type Agent, type Answer, type Call, type Inspection } from '../agent';
import { probeVersion, withFiles } from '../cli-process';
import { deniedGlobs, maySearch } from '../denied-files';
import { openingPrompt } from '../opening-prompt';
import { signInFromSettings } from '../sign-in';
import { prepareStartFolder, systemPrompt, withoutMentions } from '../start-folder';
import { warnIfUntested } from '../version';
import { followConversationLog } from './conversation-log';
import { QWEN, QwenStream } from './stream';

const KEEPS_DENY_RULES = '0.24.4';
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

function settingsFor(call: Call): object {
  const { cwd, access } = call;
  const repository = cwd.replaceAll(path.sep, '/').replace(/[*?[\](){}|]/g, '[$&]');
  const secrets = SECRET_NAMES.flatMap((name) => [`Read(//**/${name})`, `Edit(//**/${name})`]);
  const { read, edit } = deniedGlobs(call);
  const rules = (tool: string, globs: string[]): string[] =>
    globs.map((glob) => `${tool}(//${repository.replace(/^\//, '')}/${glob})`);
  return {
    // The flag for this would split a path at its commas.
    context: { includeDirectories: [cwd], loadFromIncludeDirectories: false },
    // Its auto-edit mode would allow edits anywhere on the disk.
    permissions: {
      allow: access === 'write' ? rules('Edit', ['**']) : [],
      deny: [...secrets, ...rules('Read', read), ...rules('Edit', edit), 'Edit(//**/.git/**)'],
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

function accessArguments(access: Call['access'], canSearch: boolean): string[] {
  const writes = access === 'write';
  return [
    ...['--approval-mode', 'default'],
    ...['--core-tools', [...READ_TOOLS, ...(writes ? WRITE_TOOLS : [])].join()],
    ...[
      '--exclude-tools',
      [...OTHER_TOOLS, ...(canSearch ? [] : ['grep_search']), ...(writes ? [] : WRITE_TOOLS)].join(),
    ],
    ...['--extensions', 'none', '--allowed-mcp-server-names', 'none'],
  ];
}

async function call(executable: Executable, request: Call, { version }: Inspection): Promise<Answer> {
  // Older ones match a rule against the path as the model wrote it, so `a/../denied` gets through.
  if (deniedGlobs(request).edit.length && isOlder(version, KEEPS_DENY_RULES)) {
    const reason = `${QWEN.label} ${version} cannot be held to your deny rules. Update it to ${KEEPS_DENY_RULES} or later.`;
    return { ...failure('crashed', reason), transcript: '' };
  }
  // Not shared between calls, because Qwen rewrites the settings as it starts.
  const startFolder = await prepareStartFolder(executable.env, `qwen-${randomUUID()}`, {
    '.qwen/settings.json': JSON.stringify(settingsFor(request)),
  });
  const inputs = {
    'system.md': systemPrompt(request),
    'schema.json': JSON.stringify(request.schema),
    'trusted.json': JSON.stringify({ [startFolder]: 'TRUST_FOLDER' }),
  };
  return withFiles(inputs, async (files, folder) => {
    const stream = new QwenStream(request);
    const running = runProcess(executable, {
      args: [
        ...['--output-format', 'stream-json', '--include-partial-messages', '--chat-recording'],
        ...accessArguments(request.access, await maySearch(request)),
        ...['--json-schema', `@${files['schema.json']}`],
        ...(request.model ? ['--model', request.model] : []),
      ],
      cwd: startFolder,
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
      signal: stream.retryLimit.signal,
      onLine: (line) => stream.read(parseOrUndefined(line)),
    });
    return stream.answer(await followConversationLog(folder, running, (record) => stream.readLogEntry(record)));
  }).finally(() => discard(startFolder));
}

async function inspect(executable: Executable): Promise<Inspection> {
  const { env } = executable;
  const version = await probeVersion(QWEN.label, executable);
  const signIn = await signInFromSettings(env, env.QWEN_HOME || path.join(userHome(env), '.qwen'), SIGN_IN_METHODS);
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
  writingTools: ['write_file', 'edit', 'run_shell_command'],
  inspect,
  call,
  interactiveArguments: (brief, prompt) => ['--prompt-interactive', openingPrompt(brief, prompt)],
};
