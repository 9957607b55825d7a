import type { Checkpoint, Trigger } from '../checkpoints/checkpoint';
import { latestCheckpoint } from '../checkpoints/store';
import { briefCheckpoint } from '../checkpoints/work-summary';
import { checkpointWork } from '../memory/checkpoint-work';
import { refreshMemory } from '../memory/refresh';
import { startupIndex } from '../memory/startup';
import { activateMode, modesOfConversation, releaseModes, sweepModes, touchMode } from '../mode-state/active-modes';
import { guidanceFor } from '../mode-state/guidance';
import { isModeName } from '../mode-state/modes';
import { mayReturn } from '../mode-state/stop-log';
import type { Handlers, HookCall, HookReply } from './events';

/** These need git, and so the whole command. */
export const CONVERSATION_HANDLERS: Handlers = {
  SessionStart: async (call) => {
    await call.attempt(() => sweepModes(call.root));
    return call.payload.source === 'compact' || call.payload.source === 'resume' ? onReturn(call) : onStartup(call);
  },
  // Whatever this one printed would become an instruction to the summariser.
  PreCompact: (call) => checkpoint(call, 'compact'),
  PostToolUse: (call) => checkpoint(call, 'auto'),
  SessionEnd: async (call) => {
    await checkpoint(call, 'session-end');
    await call.attempt(() => releaseModes(call.root, call.conversation));
    if (call.isRepository) await refreshMemory(call.root);
    return {};
  },
};

async function checkpoint(call: HookCall, trigger: Trigger): Promise<HookReply> {
  const { root, isRepository, conversation, payload, attempt } = call;
  const transcript = typeof payload.transcript_path === 'string' ? payload.transcript_path : undefined;
  if (isRepository) await attempt(() => checkpointWork(root, { trigger, conversation, transcript }));
  return {};
}

async function onStartup({ root, isRepository, conversation }: HookCall): Promise<HookReply> {
  const index = isRepository ? await startupIndex(root, conversation, ownCommand()) : undefined;
  return index ? { toModel: [index] } : {};
}

/** How Claude's shell can start this program. Those who have only the extension have no `plumbline` on PATH. */
function ownCommand(): string {
  const quoted = (word: string): string => (/^[\w/.-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);
  const prefix = process.versions.electron ? 'ELECTRON_RUN_AS_NODE=1 ' : '';
  return prefix + process.argv.slice(0, 2).map(quoted).join(' ');
}

async function onReturn(call: HookCall): Promise<HookReply> {
  const { root, isRepository, conversation, attempt } = call;
  const latest = isRepository ? await attempt(() => latestCheckpoint(root, conversation)) : undefined;
  const refusals = (latest && (await attempt(() => restoreModes(call, latest)))) ?? [];
  const modes = modesOfConversation(root, conversation).flatMap(({ mode, pid }) => (pid ? [] : mode));
  for (const mode of modes) await attempt(() => touchMode(root, mode, conversation, { guided: true }));
  return {
    toModel: [...modes.map(guidanceFor), ...refusals, ...(latest ? [briefCheckpoint(latest)] : [])],
    toUser: refusals,
  };
}

/** Gives the reason for each that cannot come back. */
async function restoreModes(
  { root, conversation }: HookCall,
  { mode_states, created_at }: Checkpoint,
): Promise<string[]> {
  const active = modesOfConversation(root, conversation).map(({ mode }) => mode);
  const refusals: string[] = [];
  for (const [name, { mode = name, pid, task, phase, openWork }] of Object.entries(mode_states)) {
    if (pid || !isModeName(mode) || active.includes(mode)) continue;
    if (!mayReturn(root, mode, conversation, Date.parse(created_at))) continue;
    const result = await activateMode(root, mode, conversation, { task, phase, openWork });
    if (result.kind === 'refused') refusals.push(`Plumbline: ${result.message}`);
  }
  return refusals;
}
