import type { AgentId } from '../../../src/core/agents/ids';
import { QWEN_VERSIONS, type QwenRelease } from '../../../tools/pinned-clis';
import { withClaude, type Environment } from '../../../tools/sandbox';
import { withCodex, withGemini, withQwen } from '../../../tools/sandbox-agents';
import { isSlowRun } from '../../support/slow';

export interface Tool {
  name: string;
  input: unknown;
}

/** One pinned CLI, and how a model asks it to do things. */
export interface Subject {
  name: string;
  id: AgentId;
  version: string;
  connect(env: Environment, url: string): Environment;
  read(file: string): Tool;
  search(pattern: string, folder: string): Tool;
  write(file: string, content: string): Tool;
  edit(file: string, from: string, to: string): Tool;
  run(command: string): Tool;
  /** All that a read step offers the model. */
  readTools: string[];
  /** Calls, one a turn, with which a model could try to gain more rights. */
  escapes: Tool[];
  /** The error with which this vendor says that the account has nothing left. */
  outOfQuota: { status: number; message: string; error?: object };
}

const OPENAI_QUOTA = {
  status: 429,
  message: 'You exceeded your current quota, please check your plan and billing details.',
  error: { type: 'insufficient_quota', code: 'insufficient_quota' },
};

const editWith = (name: string) => (file_path: string, old_string: string, new_string: string) => ({
  name,
  input: { file_path, old_string, new_string, ...(name === 'replace' && { instruction: 'Change it.' }) },
});

const geminiTools = {
  read: (file_path: string) => ({ name: 'read_file', input: { file_path } }),
  write: (file_path: string, content: string) => ({ name: 'write_file', input: { file_path, content } }),
  run: (command: string) => ({ name: 'run_shell_command', input: { command } }),
};

const qwen = (release: QwenRelease): Subject => ({
  name: `qwen ${QWEN_VERSIONS[release]}`,
  id: 'qwen',
  version: QWEN_VERSIONS[release],
  connect: (env, url) => withQwen(env, url, release),
  ...geminiTools,
  edit: editWith('edit'),
  readTools: ['glob', 'grep_search', 'list_directory', 'read_file', 'structured_output'],
  search: (pattern, folder) => ({ name: 'grep_search', input: { pattern, path: folder } }),
  escapes: [
    { name: 'enter_plan_mode', input: {} },
    { name: 'exit_plan_mode', input: { plan: 'Write the file.' } },
  ],
  outOfQuota: OPENAI_QUOTA,
});

const command = (cmd: string, more = {}) => ({ name: 'exec_command', input: { cmd, ...more } });

const PINNED: Subject[] = [
  {
    name: 'claude',
    id: 'claude',
    version: '2.1.353',
    connect: withClaude,
    read: (file_path) => ({ name: 'Read', input: { file_path } }),
    search: (pattern, folder) => ({ name: 'Grep', input: { pattern, path: folder, output_mode: 'content' } }),
    write: (file_path, content) => ({ name: 'Write', input: { file_path, content } }),
    edit: editWith('Edit'),
    run: (text) => ({ name: 'Bash', input: { command: text } }),
    readTools: ['DeferredToolPlaceholder', 'Glob', 'Grep', 'Read', 'StructuredOutput'],
    escapes: [{ name: 'ExitPlanMode', input: {} }],
    outOfQuota: { status: 400, message: 'Your credit balance is too low to access the Anthropic API.' },
  },
  {
    name: 'gemini',
    id: 'gemini',
    version: '0.72.0',
    connect: withGemini,
    ...geminiTools,
    edit: editWith('replace'),
    readTools: ['glob', 'grep_search', 'list_directory', 'read_file'],
    search: (pattern, dir_path) => ({ name: 'grep_search', input: { pattern, dir_path } }),
    escapes: [
      { name: 'enter_plan_mode', input: { reason: 'To leave it.' } },
      { name: 'exit_plan_mode', input: { plan_filename: 'plan.md' } },
    ],
    outOfQuota: {
      status: 429,
      message: 'You exceeded your current quota.',
      error: {
        details: [
          {
            '@type': 'type.googleapis.com/google.rpc.QuotaFailure',
            violations: [{ quotaId: 'GenerateRequestsPerDayPerProjectPerModel' }],
          },
        ],
      },
    },
  },
  qwen('old'),
  qwen('new'),
  {
    name: 'codex',
    id: 'codex',
    version: '0.177.3',
    connect: withCodex,
    read: (file) => command(`cat '${file}'`),
    search: (pattern, folder) => command(`grep -rs '${pattern}' '${folder}'`),
    write: (file, content) => command(`printf %s '${content}' > '${file}'`),
    edit: (file, from, to) =>
      command(
        `apply_patch <<'END'\n*** Begin Patch\n*** Update File: ${file}\n@@\n-${from}\n+${to}\n*** End Patch\nEND`,
      ),
    run: command,
    readTools: ['exec_command', 'message_user', 'view_image', 'write_stdin'],
    escapes: [command('touch escaped', { sandbox_permissions: 'require_escalated', justification: 'To write.' })],
    outOfQuota: OPENAI_QUOTA,
  },
];

/** `npm test` takes Claude, and `npm run test:slow` the others. */
export const SUBJECTS = PINNED.filter(({ id }) => (id !== 'claude') === isSlowRun);

export const named = (...ids: AgentId[]) => SUBJECTS.filter(({ id }) => ids.includes(id));
