import { existsSync, readdirSync, realpathSync, rmdirSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { codeOf, InputError, problemOf, type Problem } from '../errors';
import { MODE_NAMES, type ModeName } from '../runs/workflows';
import { isBehindLink } from '../store/links';
import { withLock } from '../store/lock';
import { makeIgnoredFolder } from '../store/small-files';
import { MODES } from './modes';
import {
  CONVERSATIONS_FOLDER,
  isConversationId,
  MODES_FOLDER,
  readModeState,
  stateFile,
  writeActivity,
  writeNewState,
  type ModeDetails,
  type ModeState,
} from './state-file';
import { recordStops } from './stop-log';

export { EXPIRY_MS, isConversationId, MODES_FOLDER, type ModeDetails, type ModeState } from './state-file';

/** Holds a mode that was started with no conversation, until the next one sends a prompt. */
export const NEXT_CONVERSATION = 'next-prompt';

const DAY_MS = 86_400_000;

export type Activation =
  { kind: 'started' | 'continued'; state: ModeState } | { kind: 'refused'; inTheWay: ModeState; message: string };

/** Every mode of the project, expired and crashed ones included, newest first. */
export function listModes(root: string): { modes: ModeState[]; problems: Problem[] } {
  const problems: Problem[] = [];
  const modes = [undefined, ...sessionFolders(root)].flatMap((folder) => readFolder(root, folder, problems));
  return { modes: modes.sort((a, b) => b.activatedAt.localeCompare(a.activatedAt)), problems };
}

/** The active modes that bind a session. */
export function modesOfConversation(root: string, conversation: string): ModeState[] {
  if (!isConversationId(conversation) || !existsSync(path.join(root, MODES_FOLDER))) return [];
  return [...readFolder(root, conversation), ...readFolder(root, undefined)]
    .filter((state) => state.conversation === conversation && state.status === 'active')
    .filter((state, at, all) => all.findIndex(({ mode }) => mode === state.mode) === at);
}

export async function activateMode(
  root: string,
  mode: ModeName,
  conversation: string,
  details: ModeDetails = {},
): Promise<Activation> {
  if (!isConversationId(conversation))
    throw new InputError('A session id is up to 256 letters, digits, "_" and "-", and starts with a letter or digit.');
  return changing(root, (): Activation => {
    const own = modesOfConversation(root, conversation).find((state) => state.mode === mode);
    const rivals = MODES[mode].exclusive ? listModes(root).modes.filter((state) => MODES[state.mode].exclusive) : [];
    const inTheWay =
      own?.pid !== undefined && own.pid !== details.pid
        ? own
        : rivals.find(
            (state) => state.status === 'active' && !(state.mode === mode && state.conversation === conversation),
          );
    if (inTheWay) return { kind: 'refused', inTheWay, message: refusal(mode, inTheWay) };
    const saved = conversation === NEXT_CONVERSATION ? { ...details, project: realpathSync.native(root) } : details;
    if (own) writeActivity(root, own.file, saved);
    else writeNewState(root, mode, conversation, saved);
    const state = modesOfConversation(root, conversation).find((written) => written.mode === mode)!;
    return { kind: own ? 'continued' : 'started', state };
  });
}

function refusal(mode: ModeName, { mode: other, conversation }: ModeState): string {
  const where = conversation === undefined ? '' : ` (session ${conversation})`;
  return `Cannot start ${mode}: ${other} is active in this project${where}, and only one of them can run at a time. Wait for it, or end it with "plumbline mode stop".`;
}

/**
 * Records activity, and any details that changed. False when the mode is gone, which tells a workflow that it was
 * stopped, or has expired, since another may have taken its place.
 */
export async function touchMode(
  root: string,
  mode: ModeName,
  conversation: string,
  details: ModeDetails = {},
): Promise<boolean> {
  return changing(root, () => {
    const state = modesOfConversation(root, conversation).find((active) => active.mode === mode);
    if (state) writeActivity(root, state.file, details);
    return state !== undefined;
  });
}

/** Ends the modes that match, whatever their status, and returns them. An empty filter matches all. */
export async function deactivateModes(
  root: string,
  filter: Partial<Pick<ModeState, 'mode' | 'conversation' | 'status' | 'file'>> = {},
): Promise<ModeState[]> {
  const wanted = Object.entries(filter).filter(([, value]) => value !== undefined) as [keyof ModeState, string][];
  const matching = (): ModeState[] =>
    listModes(root).modes.filter((state) => wanted.every(([key, value]) => state[key] === value));
  if (!matching().length) return [];
  return changing(root, () => {
    const ended = matching();
    for (const state of ended) remove(root, state);
    recordStops(root, ended);
    return ended;
  });
}

/** Ends the modes of a conversation that has closed. Resuming it may bring them back, and a workflow goes on. */
export async function releaseModes(root: string, conversation: string): Promise<void> {
  const held = (): ModeState[] =>
    listModes(root).modes.filter(
      (state) => state.conversation === conversation && !(state.pid && state.status === 'active'),
    );
  if (held().length) await changing(root, () => held().forEach((state) => remove(root, state)));
}

/** Gives a conversation the modes that wait for one. */
export async function adoptModes(root: string, conversation: string): Promise<void> {
  if (conversation === NEXT_CONVERSATION || !existsSync(path.join(root, CONVERSATIONS_FOLDER, NEXT_CONVERSATION)))
    return;
  await changing(root, () => {
    const running = modesOfConversation(root, conversation).flatMap(({ mode, pid }) => (pid ? mode : []));
    const waiting = modesOfConversation(root, NEXT_CONVERSATION).filter(
      ({ project }) => project === realpathSync.native(root),
    );
    for (const state of waiting.filter(({ mode, pid }) => !pid && !running.includes(mode))) {
      writeNewState(root, state.mode, conversation, { task: state.task });
      remove(root, state);
    }
  });
}

/** Removes the session folders that are empty, or have seen no activity for a day. */
export async function sweepModes(root: string): Promise<void> {
  if (!sessionFolders(root).length) return;
  await changing(root, () => {
    for (const conversation of sessionFolders(root)) {
      const folder = path.join(root, CONVERSATIONS_FOLDER, conversation);
      const activity = readFolder(root, conversation).map((state) => Date.parse(state.lastActivityAt));
      const latest = activity.length ? Math.max(...activity) : statSync(folder).mtimeMs;
      if (Date.now() - latest > DAY_MS) rmSync(folder, { recursive: true, force: true });
      else removeIfEmpty(folder);
    }
  });
}

function changing<T>(root: string, work: () => T): Promise<T> {
  makeIgnoredFolder(root, MODES_FOLDER);
  return withLock(path.join(root, MODES_FOLDER), work);
}

function sessionFolders(root: string): string[] {
  if (isBehindLink(root, CONVERSATIONS_FOLDER)) return [];
  try {
    return readdirSync(path.join(root, CONVERSATIONS_FOLDER), { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && isConversationId(entry.name))
      .map((entry) => entry.name);
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return [];
    throw error;
  }
}

function readFolder(root: string, folder: string | undefined, problems: Problem[] = []): ModeState[] {
  return MODE_NAMES.flatMap((mode) => {
    try {
      return (existsSync(`${root}/${stateFile(mode, folder)}`) && readModeState(root, mode, folder)) || [];
    } catch (error) {
      // Another process may end a mode while it is being read.
      if (codeOf(error) !== 'ENOENT') problems.push(problemOf(stateFile(mode, folder), error));
      return [];
    }
  });
}

function remove(root: string, { file }: ModeState): void {
  rmSync(path.join(root, file), { force: true });
  if (file.startsWith(CONVERSATIONS_FOLDER)) removeIfEmpty(path.dirname(path.join(root, file)));
}

function removeIfEmpty(folder: string): void {
  if (!readdirSync(folder).length) rmdirSync(folder);
}
