import path from 'node:path';
import { applyEdits, modify } from 'jsonc-parser';
import { unique } from '../collections';
import { FileError } from '../errors';
import { oneLine } from '../text/plain';
import { readInside, writeText } from './files';
import { field, isObject, keywordField, listField, parseJson, textField, type JsonObject } from './json';

const MAX_DESCRIPTION_LENGTH = 500;

export interface SessionTask {
  id: string;
  title: string;
  description?: string;
  status: string;
  /** The ids of the tasks that must come first. */
  dependsOn: string[];
  /** Where the task itself is kept. */
  file: string;
  /** Those that it is about, as it names them. */
  files: string[];
}

export function describeSessionTask(file: string, json: JsonObject): SessionTask {
  const id = textField(json, 'id', 'task_id') ?? path.posix.basename(file, '.json');
  return {
    id,
    title: oneLine(textField(json, 'title', 'name') ?? id),
    description: descriptionIn(json),
    status: keywordField(json, 'status') ?? 'pending',
    dependsOn:
      [json, field(json, 'context')]
        .map((holder) => textField(holder, 'depends_on', 'dependencies'))
        .find(Boolean)
        ?.split('\n') ?? [],
    file,
    files: filesIn(json),
  };
}

export function descriptionIn(json: JsonObject): string | undefined {
  const text = textField(json, 'description') ?? textField(field(json, 'context'), 'requirements');
  return text && oneLine(text, MAX_DESCRIPTION_LENGTH);
}

function filesIn(json: JsonObject): string[] {
  const named = [
    textField(json, 'file'),
    ...['files', 'modification_points', 'focus_paths'].flatMap((name) => listField(json, name)),
    ...listField(field(json, 'context'), 'focus_paths'),
    ...listField(field(json, 'flow_control'), 'target_files'),
    ...listField(field(json, 'result'), 'files_modified'),
  ];
  const paths = named.map((each) => (typeof each === 'string' ? each : textField(each, 'path', 'file')) ?? '');
  // A target reads `path:symbol:from-to`.
  return unique(
    paths.flatMap(
      (each) =>
        oneLine(each, 300)
          .replaceAll('\\', '/')
          .replace(/^\.\/|(?<=..):.*/g, '') || [],
    ),
  );
}

/** Changes that one value, and leaves the file's layout and comments. */
export async function setTaskStatus(root: string, { file }: SessionTask, status: string): Promise<void> {
  const text = await readInside(root, file);
  const json = text === undefined ? undefined : parseJson(file, text);
  if (text === undefined || !isObject(json)) throw new FileError(file, 'is no longer a task');
  const key = Object.keys(json).find((name) => name.toLowerCase() === 'status') ?? 'status';
  const changed = applyEdits(text, modify(text, [key], status, {}));
  if (keywordField(parseJson(file, changed), 'status') !== status)
    throw new FileError(file, `could not be changed. Set its status to ${status} by hand.`);
  await writeText(path.join(root, file), changed);
}
