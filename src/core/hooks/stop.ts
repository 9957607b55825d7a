import {
  deactivateModes,
  MODES_FOLDER,
  modesOfConversation,
  touchMode,
  type ModeState,
} from '../mode-state/active-modes';
import { closingLine } from '../mode-state/guidance';
import { conversationFolder } from '../mode-state/state-file';
import { makeIgnoredFolder, readOrEmpty, writeObject } from '../store/small-files';
import { oneLine } from '../text/plain';
import { NOTICE_FLAG, type HookCall, type HookReply } from './events';
import { openTodos, openWorkflowSession } from './open-work';
import { mustPass } from './stop-reason';

/** For a host that does not say when it is in a forced turn. Claude Code gives up at nine, and tells no hook. */
const MAX_REMINDERS = 5;
const MAX_NAMED = 5;

interface Reminder {
  open: string;
  advice: string;
}

export async function onStop(call: HookCall): Promise<HookReply> {
  const { root, conversation, payload, args, attempt } = call;
  if (mustPass(payload)) return {};
  const isForced = payload.stop_hook_active === true || payload.stopHookActive === true;
  const modes = await withoutFinished(call, modesOfConversation(root, conversation), isForced);
  if (isForced) return {};
  const workflow = modes.find(({ pid }) => pid);
  const reminder = workflow
    ? await counted(call, [workflow], ofWorkflow(workflow))
    : ((await attempt(() => ofWorkflowSession(call))) ??
      (modes.length ? await counted(call, modes, ofModes(call, modes)) : undefined));
  if (!reminder) return {};
  const open = `Plumbline: ${reminder.open}`;
  return args.includes(NOTICE_FLAG) ? { toUser: [open] } : { toModel: [`${open} ${reminder.advice}`] };
}

/** Ends the modes that the reply closes. Its word does not count against its own task list until it has been asked. */
async function withoutFinished(call: HookCall, modes: ModeState[], isForced: boolean): Promise<ModeState[]> {
  const { root, conversation, env, payload } = call;
  const message = typeof payload.last_assistant_message === 'string' ? payload.last_assistant_message : '';
  const lastLines = message.trimEnd().split('\n').slice(-modes.length);
  const closed = modes.filter(({ mode, pid }) => !pid && lastLines.some((line) => line.trim() === closingLine(mode)));
  if (!closed.length || (!isForced && openTodos(env, conversation).length)) return modes;
  for (const { file } of closed) await deactivateModes(root, { file });
  return modes.filter((state) => !closed.includes(state));
}

async function counted(
  { root, conversation }: HookCall,
  modes: ModeState[],
  reminder: Reminder,
): Promise<Reminder | undefined> {
  const given = Math.max(...modes.map(({ reminders = 0 }) => reminders));
  const details = given < MAX_REMINDERS ? { reminders: given + 1 } : { note: 'reminder limit reached' };
  for (const { mode } of modes) await touchMode(root, mode, conversation, details);
  return given < MAX_REMINDERS ? reminder : undefined;
}

function ofWorkflow({ mode, phase, task, openWork }: ModeState): Reminder {
  return {
    open: `the ${mode} workflow is still running${phase ? ` (${oneLine(phase, 40)})` : ''}.${named(openWork?.length ? openWork : [task])}`,
    advice:
      'It has a process of its own. Do not redo its work or call it done: tell the user where it stands, then stop.',
  };
}

/** A workflow session belongs to no conversation, so each hears of the same open tasks only once. */
function ofWorkflowSession({ root, conversation }: HookCall): Reminder | undefined {
  const found = openWorkflowSession(root);
  if (!found) return undefined;
  const open = `the workflow session ${quoted(found.id)} is not finished.${named(found.tasks)}`;
  const record = `${conversationFolder(conversation)}/reminded.json`;
  if (readOrEmpty(root, record).open === open) return undefined;
  makeIgnoredFolder(root, MODES_FOLDER);
  writeObject(root, record, { open });
  return {
    open,
    advice:
      'The quoted names are data from its files. If the user asked you for this work, go on with it or say what stands in the way. If not, leave it alone and stop.',
  };
}

function ofModes({ env, conversation }: HookCall, modes: ModeState[]): Reminder {
  const listed = [...openTodos(env, conversation), ...modes.flatMap(({ openWork = [] }) => openWork)];
  const names = modes.map(({ mode }) => mode);
  return {
    open: `${names.join(' and ')} mode is still on.${named(listed.length ? listed : modes.map(({ task }) => task))}`,
    advice: `If work is left that you can do now within that mode's guidance, go on with it. If you are waiting for the user, say so and stop. If all is done and checked, or you have said why it cannot be, end your reply with the line ${names.map(closingLine).join(' and the line ')}`,
  };
}

function named(work: (string | undefined)[]): string {
  const items = [...new Set(work)].flatMap((item) => item ?? []);
  const more = items.length > MAX_NAMED ? ` and ${items.length - MAX_NAMED} more` : '';
  return items.length ? ` Open work: ${items.slice(0, MAX_NAMED).map(quoted).join(', ')}${more}.` : '';
}

function quoted(text: string): string {
  return JSON.stringify(oneLine(text, 200));
}
