import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import type { ModelRequest, Scripted } from '../model-server';

interface Task {
  id: string;
  title: string;
  file: string;
}

interface Replies {
  exploration: object;
  plan: { summary: string; tasks: Task[] };
  /** Added when the plan is sent back. */
  extraTask?: Task;
  challenge?: object;
  /** By task. One without a `file_path` is to the task's own file. */
  edits: Record<string, { file_path?: string }[]>;
}

const read = (name: string): Replies => parse(readFileSync(new URL(name, import.meta.url), 'utf8')) as Replies;
const [refunds, cancellation] = [read('plan-replies.yml'), read('collab-replies.yml')];

/** Claude edits only a file that it has read, so each task takes two turns. */
function turnsFor({ id, file }: Task, { edits }: Replies): Scripted[] {
  const changes = edits[id]!.map((edit) => ({
    name: 'content' in edit ? 'Write' : 'Edit',
    input: { file_path: file, ...edit },
  }));
  const edited = changes.find(({ name }) => name === 'Edit')?.input.file_path;
  return [...(edited ? [{ tools: [{ name: 'Read', input: { file_path: edited } }] }] : []), { tools: changes }];
}

/** The model's next turn in planning or carrying out one of the example's plans. Undefined for any other request. */
export function planningTurn({ step, text, turn }: ModelRequest): Scripted | undefined {
  const isCancellation = text.includes('# Cross-domain analysis') || text.includes(cancellation.plan.summary);
  const replies = isCancellation ? cancellation : refunds;
  const { exploration, plan, extraTask, challenge = { blind_spots: [] } } = replies;
  const tasks = [...plan.tasks, ...(extraTask ? [extraTask] : [])];
  if (step === 'plan/explore') return { reply: exploration };
  if (step === 'plan/challenge') return { reply: challenge };
  if (step.startsWith('plan/')) return { reply: text.includes('<feedback>') ? { ...plan, tasks } : plan };
  const asked = tasks.filter(({ id }) => text.includes(`### ${id}: `));
  if (!asked.length) return undefined;
  const next = asked.flatMap((task) => turnsFor(task, replies))[turn];
  if (next || step === 'execute/interactive')
    return next ?? { text: 'The scripted tasks are done. Type /exit to have the change checked.' };
  return { reply: { status: 'completed', summary: `Made the scripted edits to ${asked[0]!.file}.` } };
}
