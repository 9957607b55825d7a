import { briefCheckpoint } from '../checkpoints/brief';
import type { Checkpoint, Trigger } from '../checkpoints/checkpoint';
import { createCheckpoint } from '../checkpoints/create';
import { latestCheckpoint } from '../checkpoints/store';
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
    return {};
  },
};

async function checkpoint(call: HookCall, trigger: Trigger): Promise<HookReply> {
  const { root, isRepository, session, payload, attempt } = call;
  const transcript = typeof payload.transcript_path === 'string' ? payload.transcript_path : undefined;
  if (isRepository) await attempt(() => createCheckpoint(root, { trigger, session, transcript }));
  return {};
}

async function onStartup(_call: HookCall): Promise<HookReply> {
  return {};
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
