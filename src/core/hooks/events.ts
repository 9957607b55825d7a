export const EVENTS = ['UserPromptSubmit', 'Stop', 'SessionStart', 'PreCompact', 'SessionEnd', 'PostToolUse'] as const;

export type HookEvent = (typeof EVENTS)[number];

/** The argument that turns the Stop reminder into a notice. */
export const NOTICE_FLAG = '--notice';

export interface HookCall {
  event: HookEvent;
  /** The repository that Claude Code was started in, or else the folder. */
  root: string;
  isRepository: boolean;
  conversation: string;
  payload: Record<string, unknown>;
  args: string[];
  env: NodeJS.ProcessEnv;
  /** Logs the fault of a part that the rest can do without. */
  attempt<T>(work: () => T | Promise<T>): Promise<T | undefined>;
}

export interface HookReply {
  toModel?: string[];
  toUser?: string[];
}

export type Handlers = Partial<Record<HookEvent, (call: HookCall) => Promise<HookReply>>>;

/** Also by a name such as `session-start`. */
export function eventNamed(name: string | undefined): HookEvent | undefined {
  return EVENTS.find((event) => event === name || event.toLowerCase() === name?.replace(/[-_]/g, '').toLowerCase());
}
