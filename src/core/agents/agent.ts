import type { StructuredPatchHunk } from 'diff';
import type { DenyRules } from '../access/deny-rules';
import type { Environment, Executable } from '../process/executable';
import type { JsonObject } from '../store/json';
import type { AgentId } from './ids';

export interface Inspection {
  version: string;
  signIn: 'signed-in' | 'signed-out' | 'unknown';
  /** How the user is signed in, or why that cannot be told. */
  account?: string;
  /** Where requests go, if the user's settings say. */
  provider?: string;
  /** The model that the user has set, which replaces Plumbline's defaults. */
  model?: string;
  /** Why it must not be used, with the remedy. */
  obstacle?: string;
  /** A tracked file would send code or keys elsewhere. Nothing runs until the user agrees to `token`. */
  redirect?: { file: string; names: string[]; token: string };
  /** What its calls need in order to reach that account. It may hold keys, so it is never shown or stored. */
  connection?: { settings: JsonObject; env: Environment };
  warnings: string[];
}

/** One write that the CLI says it made: a whole content, or one replacement. */
export type FileWrite = {
  file: string;
  /** The text that the CLI found there. Null where there was no file, and undefined where it does not say. */
  before?: string | null;
} & ({ content: string; hunks: StructuredPatchHunk[] } | { old: string; replacement: string; isEverywhere: boolean });

/** How to learn what a CLI wrote in an interactive conversation. */
export interface WriteLog {
  /** Where it keeps its conversations. */
  folder(env: Environment): string;
  /** Arguments that give a new conversation this id. */
  arguments(conversation: string): string[];
  read(folder: string, conversation: string): Promise<FileWrite[]>;
}

export interface Call {
  cwd: string;
  /** What sibling calls share. It goes where the CLI can cache it. */
  context: string;
  prompt: string;
  /** JSON Schema, draft 7. The caller validates the reply, whatever the CLI does. */
  schema: Record<string, unknown>;
  /** Undefined leaves the choice to the CLI. */
  model?: string;
  /** `write` allows edits inside `cwd`. Neither allows commands that change anything, except `commands`. */
  access: 'read' | 'write';
  /** With `write`, the commands that the agent may run, each also with further arguments, such as `npm test`. */
  commands?: string[];
  denied?: Omit<DenyRules, 'reasonFor'>;
  /** Let the CLI retry through an outage, which keeps the work of the conversation so far. */
  isPatient?: boolean;
  timeoutMs: number;
  signal: AbortSignal;
  onActivity: (text: string) => void;
  /** The model is answering: it is not silent, and others can now read its cached prefix. */
  onResponse: () => void;
  onRateLimit: () => void;
  /** A request failed, and the CLI will repeat it. */
  onRetry?: (why: string) => void;
  onWrite?: (write: FileWrite) => void;
}

export interface Usage {
  /** Without the cached ones. */
  inputTokens: number;
  cachedTokens: number;
  outputTokens: number;
  /** Null when the CLI reports no cost. */
  costUsd: number | null;
}

export type FailureKind =
  | 'signed-out'
  | 'quota'
  | 'rate-limit'

  /** This model is refused or at its own limit. Another may answer. */
  | 'model'
  | 'server'
  | 'timeout'
  | 'too-long'
  | 'invalid'
  | 'weak'
  | 'crashed'
  | 'cancelled';

export interface Failure {
  kind: FailureKind;
  /** What happened and, where there is one, the remedy. */
  message: string;
  /** When a usage limit ends. */
  resetsAt?: string;
  /** The service is down or out of reach, and may come back. */
  isOutage?: boolean;
}

export interface Failed {
  kind: 'failure';
  failure: Failure;
}

export type CallOutcome = { kind: 'reply'; value: unknown } | Failed;

export type Answer = CallOutcome & {
  /** The model that really answered, where the CLI says. */
  model?: string;
  /** The replies that the CLI rejected before this one. */
  drafts?: unknown[];
  usage?: Usage;
  /** What the agent said and did, as text. */
  transcript: string;
  /** Files that the agent was refused, when it could read none at all. */
  blockedReads?: string[];
  /** Each call that the CLI refused, as far as it tells, as one short line such as `Bash: rm -rf build`. */
  denied?: string[];
};

/** One agent CLI. Adapters never throw for what a CLI does: every fault is a Failure. */
export interface Agent {
  id: AgentId;
  label: string;
  /** Who receives the code. */
  vendor: string;
  installCommand: string;
  signInRemedy: string;
  /** The tools that can change files without a word to `onWrite`, by the names under which its activity shows them. */
  writingTools: string[];
  /** Present when it reports each write. An agent that does not gets a private checkout wherever that works. */
  writeLog?: WriteLog;
  /** Rejects when the executable does not run. Must not run anything of the current repository's. */
  inspect(executable: Executable, root?: string): Promise<Inspection>;
  call(executable: Executable, call: Call, inspection: Inspection): Promise<Answer>;
  /**
   * Arguments that open the interactive CLI in the current folder, with its usual permission prompts. `brief` is the
   * absolute path of a Markdown file inside the repository, and `prompt` a short opening message.
   */
  interactiveArguments(brief: string, prompt: string): string[];
}

export function failure(kind: FailureKind, message: string, more: Omit<Failure, 'kind' | 'message'> = {}): Failed {
  return { kind: 'failure', failure: { kind, message, ...more } };
}
