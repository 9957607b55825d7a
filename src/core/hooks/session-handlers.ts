import { briefCheckpoint } from '../checkpoints/brief';
import type { Checkpoint, Trigger } from '../checkpoints/checkpoint';
import { createCheckpoint } from '../checkpoints/create';
import { latestCheckpoint } from '../checkpoints/store';
import { refreshMemory } from '../memory/refresh';
import { startupIndex } from '../memory/startup';
import { guidanceFor } from '../modes/guidance';
import { isModeName } from '../modes/modes';
import { activateMode, modesOfSession, releaseModes, sweepModes, touchMode } from '../modes/state';
import { mayReturn } from '../modes/stops';
import type { Handlers, HookCall, HookReply } from './events';

/** These need git, and so the whole command. */
export const SESSION_HANDLERS: Handlers = {
  SessionStart: async (call) => {
    await call.attempt(() => sweepModes(call.root));
    return call.payload.source === 'compact' || call.payload.source === 'resume' ? onReturn(call) : onStartup(call);
  },
  // Whatever this one printed would become an instruction to the summariser.
  PreCompact: (call) => checkpoint(call, 'compact'),
  PostToolUse: (call) => checkpoint(call, 'auto'),
  SessionEnd: async (call) => {
    await checkpoint(call, 'session-end');
    await call.attempt(() => releaseModes(call.root, call.session));
    if (call.isRepository) await refreshMemory(call.root);
    return {};
  },
};

async function checkpoint(call: HookCall, trigger: Trigger): Promise<HookReply> {
  const { root, isRepository, session, payload, attempt } = call;
  const transcript = typeof payload.transcript_path === 'string' ? payload.transcript_path : undefined;
  if (isRepository) await attempt(() => createCheckpoint(root, { trigger, session, transcript }));
  return {};
}

async function onStartup({ root, isRepository, session }: HookCall): Promise<HookReply> {
  const index = isRepository ? await startupIndex(root, session, ownCommand()) : undefined;
  return index ? { toModel: [index] } : {};
}

/** How Claude's shell can start this program. Those who have only the extension have no `plumbline` on PATH. */
function ownCommand(): string {
  const quoted = (word: string): string => (/^[\w/.-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);
  const prefix = process.versions.electron ? 'ELECTRON_RUN_AS_NODE=1 ' : '';
  return prefix + process.argv.slice(0, 2).map(quoted).join(' ');
}

async function onReturn(call: HookCall): Promise<HookReply> {
  const { root, isRepository, session, attempt } = call;
  const latest = isRepository ? await attempt(() => latestCheckpoint(root, session)) : undefined;
  const refusals = (latest && (await attempt(() => restoreModes(call, latest)))) ?? [];
  const modes = modesOfSession(root, session).flatMap(({ mode, pid }) => (pid ? [] : mode));
  for (const mode of modes) await attempt(() => touchMode(root, mode, session, { guided: true }));
  return {
    toModel: [...modes.map(guidanceFor), ...refusals, ...(latest ? [briefCheckpoint(latest)] : [])],
    toUser: refusals,
  };
}

/** Gives the reason for each that cannot come back. */
async function restoreModes({ root, session }: HookCall, { mode_states, created_at }: Checkpoint): Promise<string[]> {
  const active = modesOfSession(root, session).map(({ mode }) => mode);
  const refusals: string[] = [];
  for (const [name, { mode = name, pid, task, phase, openWork }] of Object.entries(mode_states)) {
    if (pid || !isModeName(mode) || active.includes(mode)) continue;
    if (!mayReturn(root, mode, session, Date.parse(created_at))) continue;
    const result = await activateMode(root, mode, session, { task, phase, openWork });
    if (result.kind === 'refused') refusals.push(`Plumbline: ${result.message}`);
  }
  return refusals;
}
