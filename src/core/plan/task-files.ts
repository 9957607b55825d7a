import path from 'node:path';
import { FileError } from '../errors';
import { listFolder } from '../store/files';
import { isObject, textField } from '../store/json';
import { count } from '../text/format';
import { oneLine } from '../text/plain';

const MAX_NAMED = 15;
const NATURAL = new Intl.Collator('en', { numeric: true });

/** Reads a JSON file of the plan's folder. Undefined when there is none. */
export type ReadInFolder = (name: string) => Promise<unknown>;

/** The names of the files in `.task/`, in the order of their numbers. */
export async function listTaskFiles(folder: string): Promise<string[]> {
  const names = (await listFolder(path.join(folder, '.task'))).filter((name) => /^[^.].*\.json$/i.test(name));
  return names.sort((a, b) => NATURAL.compare(stemOf(a), stemOf(b)));
}

function stemOf(name: string): string {
  return name.slice(0, -'.json'.length);
}

function fileOfTask(names: string[], id: string): string | undefined {
  const named = (stem: string): string | undefined => names.find((name) => stemOf(name).toLowerCase() === stem);
  return named(id.toLowerCase()) ?? named(`task-${id.toLowerCase()}`);
}

/** A plan's own list may hold only ids or summaries, with the rest of each task in its file. */
export function withTaskFiles(inline: unknown[], names: string[], read: ReadInFolder): Promise<unknown[]> {
  return Promise.all(
    inline.map(async (entry) => {
      const id = typeof entry === 'string' ? entry : textField(entry, 'id', 'task_id');
      const name = id && fileOfTask(names, id);
      if (!name) return entry;
      const reading = read(`.task/${name}`);
      // A summary can be carried out without its file, but an id cannot.
      const json = await (isObject(entry) ? reading.catch(() => undefined) : reading);
      return isObject(json) ? { ...json, ...(isObject(entry) && entry), id } : entry;
    }),
  );
}

/** The tasks that a plan lists by id. Without `ids`, every task in the folder. */
export async function readTaskFiles(
  names: string[],
  ids: string[],
  read: ReadInFolder,
  file: string,
): Promise<unknown[]> {
  const readAs = async (name: string, id?: string): Promise<unknown> => {
    const json = await read(`.task/${name}`);
    const ownId = id ?? textField(json, 'id', 'task_id') ?? stemOf(name);
    return { ...(isObject(json) ? json : { description: json }), id: ownId };
  };
  if (!ids.length) return Promise.all(names.map((name) => readAs(name)));

  const nameOf = (id: string): string | undefined => fileOfTask(names, id);
  const missing = ids.filter((id) => !nameOf(id)).map((id) => `.task/${oneLine(id)}.json`);
  if (missing.length) {
    const more = missing.length > MAX_NAMED ? ` and ${missing.length - MAX_NAMED} more` : '';
    const which = missing.length === 1 ? 'this file is' : 'these files are';
    throw new FileError(
      file,
      `lists ${count(ids.length, 'task')}, but ${which} missing: ${missing.slice(0, MAX_NAMED).join(', ')}${more}`,
    );
  }
  return Promise.all(ids.map((id) => readAs(nameOf(id)!, id)));
}
