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
  plan: { tasks: Task[] };
  extraTask: Task;
  edits: Record<string, object[]>;
}

const { exploration, plan, extraTask, edits } = parse(
  readFileSync(new URL('plan-replies.yml', import.meta.url), 'utf8'),
) as Replies;
const TASKS = [...plan.tasks, extraTask];

/** Claude edits only a file that it has read, so each task takes two turns. */
function turnsFor({ id, file }: Task): Scripted[] {
  const changes = edits[id]!.map((edit) => ({
    name: 'content' in edit ? 'Write' : 'Edit',
    input: { file_path: file, ...edit },
  }));
  return [
    ...(changes[0]!.name === 'Edit' ? [{ tools: [{ name: 'Read', input: { file_path: file } }] }] : []),
    { tools: changes },
  ];
}

/** The model's next turn in planning or carrying out the example's plan. Undefined for any other request. */
export function planningTurn({ step, text, turn }: ModelRequest): Scripted | undefined {
  if (step === 'plan/explore') return { reply: exploration };
  if (step.startsWith('plan/')) return { reply: text.includes('<feedback>') ? { ...plan, tasks: TASKS } : plan };
  const asked = TASKS.filter(({ id }) => text.includes(`### ${id}: `));
  if (!asked.length) return undefined;
  const next = asked.flatMap(turnsFor)[turn];
  if (next || step === 'execute/interactive')
    return next ?? { text: 'The scripted tasks are done. Type /exit to have the change checked.' };
  return { reply: { status: 'completed', summary: `Made the scripted edits to ${asked[0]!.file}.` } };
}
