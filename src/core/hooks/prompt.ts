import { relatedContext } from '../memory/recall';
import {
  activateMode,
  adoptModes,
  deactivateModes,
  modesOfConversation,
  touchMode,
  type ModeState,
} from '../mode-state/active-modes';
import { guidanceFor, hintFor } from '../mode-state/guidance';
import { readKeywords } from '../mode-state/keywords/keywords';
import type { ModeName } from '../runs/workflows';
import { oneLine } from '../text/plain';
import type { HookCall, HookReply } from './events';

const MAX_TASK_LENGTH = 200;
/** Expiry is counted in hours, so not every prompt has to be written down. */
const FRESH_MS = 60_000;
const FRESH_START = { guided: true, reminders: undefined, note: undefined };

export async function onPrompt(call: HookCall): Promise<HookReply> {
  const { root, conversation, payload, attempt } = call;
  const { prompt } = payload;
  if (typeof prompt !== 'string') throw new Error('The payload has no prompt.');
  const keywords = readKeywords(prompt);
  await attempt(() => adoptModes(root, conversation));
  if (keywords.kind === 'cancel') return cancel(call);

  const reply = { toModel: [] as string[], toUser: [] as string[] };
  const announce = (mode: ModeName): void => {
    reply.toModel.push(guidanceFor(mode));
    reply.toUser.push(`Plumbline: ${mode} mode is on. Say "cancelomc" to end it.`);
  };
  for (const mode of keywords.modes) {
    const task = oneLine(prompt.trimStart().slice(0, 2 * MAX_TASK_LENGTH), MAX_TASK_LENGTH);
    const result = await attempt(() => activateMode(root, mode, conversation, { task, ...FRESH_START }));
    if (result?.kind === 'refused') {
      reply.toModel.push(`Plumbline: ${result.message} Tell the user so, and do not act as if it were on.`);
      const isOwn = result.inTheWay.conversation === conversation;
      reply.toUser.push(`Plumbline: ${result.message}${isOwn ? ' Saying "cancelomc" here ends it too.' : ''}`);
    } else if (result) announce(mode);
    else reply.toUser.push(`Plumbline: ${mode} mode could not start. "plumbline hooks status" says why.`);
  }
  for (const state of modesOfConversation(root, conversation).filter(({ pid }) => !pid)) {
    if (!state.guided) announce(state.mode);
    if (needsTouch(state)) await attempt(() => touchMode(root, state.mode, conversation, FRESH_START));
  }
  const related = call.isRepository ? await attempt(() => relatedContext(root, conversation, prompt)) : undefined;
  reply.toModel.push(...keywords.hints.map(hintFor), ...(related ? [related] : []));
  return reply;
}

function needsTouch({ guided, reminders, lastActivityAt }: ModeState): boolean {
  return !guided || reminders !== undefined || Date.now() - Date.parse(lastActivityAt) > FRESH_MS;
}

async function cancel({ root, conversation }: HookCall): Promise<HookReply> {
  const ended = (await deactivateModes(root, { conversation })).map(({ mode }) => mode).join(', ');
  if (!ended) return { toUser: ['Plumbline: no mode is on in this conversation.'] };
  return {
    toModel: [`Plumbline: the user has ended ${ended}. Its guidance no longer applies, so work as usual.`],
    toUser: [`Plumbline: ended ${ended}.`],
  };
}
