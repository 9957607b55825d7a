import { readdirSync } from 'node:fs';
import type { ModelRequest, Script, Scripted } from '../../tools/model-server';
import { setUp } from './plumbline';
import { numberedLines, Repository } from './repository';

export const PLAN = '.workflow/.lite-plan/shop-2026-01-02';
export const REFUSED = { status: 400, message: 'The scripted model refuses.' };
export const LINES = numberedLines(12);

export function task(id: string, file: string, depends_on: string[] = [], more = {}) {
  return {
    id,
    title: `Work on ${id}`,
    file,
    files: [] as string[],
    action: 'Update',
    description: `What ${id} is for.`,
    implementation: [`The step of ${id}.`],
    reference: { pattern: '', files: [], examples: '' },
    acceptance: [`The criterion of ${id}.`],
    depends_on,
    ...more,
  };
}

export function planOf(...tasks: unknown[]) {
  return { summary: 'The shop gives discounts.', approach: 'In small steps.', estimated_time: '20 minutes', tasks };
}

export function withPlan(repository: Repository, tasks: unknown[], more = {}) {
  return repository.write({ [`${PLAN}/plan.json`]: JSON.stringify({ ...planOf(...tasks), ...more }) });
}

export function project() {
  return new Repository().commit({ 'a.js': LINES, 'b.js': LINES, 'notes.txt': 'Mine.\n' });
}

export const write = (file_path: string, content: string) => [
  { tools: [{ name: 'Write', input: { file_path, content } }] },
];

/** Claude edits only a file that it has read. */
export const edit = (file_path: string, old_string: string, new_string: string) => [
  { tools: [{ name: 'Read', input: { file_path } }] },
  { tools: [{ name: 'Edit', input: { file_path, old_string, new_string } }] },
];

export const shell = (command: string) => [{ tools: [{ name: 'Bash', input: { command } }] }];

/** A function is something that happens meanwhile, such as an edit by the user. It may return the model's turn. */
type Turn = Scripted | ((request: ModelRequest) => Scripted);

export const completed = (summary = 'Finished.') => ({ reply: { status: 'completed', summary } });

/** A model that takes these turns for each task, and then says that it has finished. */
export function working(turns: Record<string, Turn[]>): Script {
  return (request) => {
    const id = request.step.split(' ')[1];
    const turn = turns[id]?.[request.turn] ?? completed(`The summary of ${id}.`);
    return typeof turn === 'function' ? turn(request) : turn;
  };
}

export async function setUpPlan(tasks: unknown[], turns: Record<string, Turn[]>, repository = project()) {
  const rig = await setUp(working(turns), withPlan(repository, tasks));
  return { ...rig, execute: (...flags: string[]) => rig.json('execute', PLAN, '--yes', ...flags) };
}

export function statesOf({ json }) {
  return json.tasks.map(({ state }) => state);
}

/** What no run may change. */
export function gitState(repository: Repository) {
  return [
    repository.git('for-each-ref', 'refs/heads', 'refs/stash'),
    repository.git('symbolic-ref', 'HEAD'),
    repository.git('ls-files', '--stage'),
  ];
}

/** Whether an unattended agent's write is in Plumbline's log, where it outlasts a kill. */
export function hasLoggedWrite(repository: Repository) {
  const folder = '.workflow/plumbline/writes';
  return readdirSync(repository.path(folder)).some((name) => repository.read(`${folder}/${name}`).includes('"file"'));
}
