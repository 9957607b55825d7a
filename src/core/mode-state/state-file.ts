import { hostname } from 'node:os';
import { isRunning } from '../process/is-running';
import type { ModeName } from '../runs/workflows';
import { readObject, writeObject } from '../store/small-files';

export const MODES_FOLDER = '.workflow/modes';
export const CONVERSATIONS_FOLDER = `${MODES_FOLDER}/sessions`;
export const EXPIRY_MS = 3_600_000;

/** What a mode is working on. All of it is optional. */
export interface ModeDetails {
  task?: string;
  phase?: string;
  openWork?: string[];
  /** The id of the run that carries it out. */
  run?: string;
  /** The process of a real workflow. Once that is gone, the mode has crashed. */
  pid?: number;
  /** Its conversation has been given the guidance. */
  guided?: boolean;
  /** Stop reminders since the user's last prompt. */
  reminders?: number;
  /** Why there are no more reminders although the work is open. */
  note?: string;
  /** Where a mode that waits for a conversation was started. One that came with a clone is given to none. */
  project?: string;
}

export interface ModeState extends ModeDetails {
  mode: ModeName;
  /** Undefined when the file names no owner. Such a mode binds nobody. */
  conversation: string | undefined;
  /** Only an active mode binds its session or stands in the way of another. */
  status: 'active' | 'expired' | 'crashed';
  activatedAt: string;
  lastActivityAt: string;
  /** From the root of the project. */
  file: string;
}

export function isConversationId(id: unknown): id is string {
  // A script that lost its id writes one of these two words.
  return typeof id === 'string' && /^[A-Za-z0-9][\w-]{0,255}$/.test(id) && id !== 'null' && id !== 'undefined';
}

/** The longest id is one character more than a file system takes for a name. */
export function conversationFolder(conversation: string): string {
  return `${CONVERSATIONS_FOLDER}/${conversation.slice(0, 255)}`;
}

/** Without a session, the older place directly in the modes folder. */
export function stateFile(mode: ModeName, conversation?: string): string {
  return `${conversation === undefined ? MODES_FOLDER : conversationFolder(conversation)}/${mode}-state.json`;
}

/** Undefined when there is no file, or the mode in it is switched off. */
export function readModeState(root: string, mode: ModeName, folder?: string): ModeState | undefined {
  const file = stateFile(mode, folder);
  const saved = readObject(root, file);
  if (saved?.value.active !== true) return undefined;
  const { value, at: writtenAt } = saved;
  const owner = 'session_id' in value ? value.session_id : folder;
  const activatedAt = timeOf(value.activatedAt) ?? writtenAt;
  // Activity writes the file, so a later time in it comes from a wrong clock.
  const lastActivityAt = Math.min(writtenAt, Math.max(activatedAt, timeOf(value.lastActivityAt) ?? 0));
  const pid = countOf(value.pid);
  const hasCrashed = pid !== undefined && (value.host ?? hostname()) === hostname() && !isRunning(pid);
  return {
    mode,
    conversation:
      isConversationId(owner) && (folder === undefined || stateFile(mode, owner) === file) ? owner : undefined,
    status: hasCrashed ? 'crashed' : Date.now() - lastActivityAt > EXPIRY_MS ? 'expired' : 'active',
    activatedAt: new Date(activatedAt).toISOString(),
    lastActivityAt: new Date(lastActivityAt).toISOString(),
    file,
    task: textOf(value.task),
    phase: textOf(value.phase),
    openWork: Array.isArray(value.openWork) ? value.openWork.flatMap((item) => textOf(item) ?? []) : undefined,
    run: textOf(value.run),
    pid,
    guided: value.guided === true || undefined,
    reminders: countOf(value.reminders),
    note: textOf(value.note),
    project: textOf(value.project),
  };
}

export function writeNewState(root: string, mode: ModeName, conversation: string, details: ModeDetails): void {
  const state = { active: true, session_id: conversation, activatedAt: new Date().toISOString(), ...withHost(details) };
  writeObject(root, stateFile(mode, conversation), state);
}

/** Keeps the keys that another tool wrote. */
export function writeActivity(root: string, file: string, details: ModeDetails): void {
  const saved = readObject(root, file)?.value;
  writeObject(root, file, { ...saved, ...withHost(details), lastActivityAt: new Date().toISOString() });
}

/** A pid means nothing on another machine. */
function withHost(details: ModeDetails): object {
  return details.pid === undefined ? details : { ...details, host: hostname() };
}

function timeOf(value: unknown): number | undefined {
  return (typeof value === 'string' || typeof value === 'number' ? new Date(value).getTime() : 0) || undefined;
}

function textOf(value: unknown): string | undefined {
  return typeof value === 'string' && value ? value : undefined;
}

function countOf(value: unknown): number | undefined {
  return typeof value === 'number' && Number.isInteger(value) && value > 0 ? value : undefined;
}
