import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { field, listField, textField } from '../store/json';
import { parseOrUndefined } from '../store/state';

export interface Todo {
  title: string;
  status: 'pending' | 'in_progress' | 'completed';
}

/** Most lines are about something else, and some are very long. */
const ABOUT_TODOS = /"name":\s*"(TodoWrite|TaskUpdate)"|"task":\s*\{/;

/** Claude's own list, as the transcript of its conversation leaves it. Depending on the model, it keeps none. */
export async function readTodos(transcript: string): Promise<Todo[]> {
  if (!(await stat(transcript)).isFile()) return [];
  const todos = new Map<string, Todo>();
  for await (const line of createInterface({ input: createReadStream(transcript), crlfDelay: Infinity })) {
    const entry = ABOUT_TODOS.test(line) ? parseOrUndefined(line) : undefined;
    if (!entry || field(entry, 'isSidechain') === true) continue;
    // Only the result of TaskCreate tells a task's id. That of TaskGet has the same shape, with a status.
    const task = field(field(entry, 'toolUseResult'), 'task');
    if (task) change(todos, textField(task, 'id'), task);
    for (const call of listField(field(entry, 'message'), 'content')) {
      const [name, input] = [field(call, 'name'), field(call, 'input')];
      if (name === 'TaskUpdate') change(todos, textField(input, 'taskId'), input);
      if (name !== 'TodoWrite') continue;
      todos.clear();
      listField(input, 'todos').forEach((todo, i) => change(todos, `todo ${i}`, todo));
    }
  }
  return [...todos.values()];
}

function change(todos: Map<string, Todo>, id: string | undefined, fields: unknown): void {
  if (id === undefined) return;
  const title = textField(fields, 'subject', 'content') ?? todos.get(id)?.title;
  const status = textField(fields, 'status') ?? todos.get(id)?.status;
  if (status === 'deleted') todos.delete(id);
  else if (title)
    todos.set(id, { title, status: status === 'completed' || status === 'in_progress' ? status : 'pending' });
}
