import { existsSync } from 'node:fs';
import path from 'node:path';
import { isConversationId } from '../mode-state/state-file';
import { makeIgnoredFolder, readObject, writeObject } from '../store/small-files';

export const MEMORY_FOLDER = '.workflow/plumbline/memory';
export const VISITS_FOLDER = `${MEMORY_FOLDER}/conversations`;
const MAX_PROMPT_LENGTH = 500;
/** With the draft's suffix, a longer id would not fit a file's name. */
const MAX_NAME_LENGTH = 200;

/** What is kept about one Claude session. */
export interface Visit {
  session_id: string;
  first_load: string;
  last_load: string;
  load_count: number;
  last_prompt?: string;
  /** What it was last told of, which it need not hear twice in a row. */
  told?: string;
}

const fileOf = (conversation: string): string => `${VISITS_FOLDER}/${conversation.slice(0, MAX_NAME_LENGTH)}.json`;

/** One that is damaged is begun again. */
export function readVisit(root: string, conversation: string): Partial<Visit> {
  try {
    return (isConversationId(conversation) && readObject(root, fileOf(conversation))?.value) || {};
  } catch {
    return {};
  }
}

export function recordVisit(
  root: string,
  conversation: string,
  { last_prompt, told }: Pick<Visit, 'last_prompt' | 'told'>,
  earlier = readVisit(root, conversation),
): void {
  if (!isConversationId(conversation)) return;
  const now = new Date().toISOString();
  const visit: Visit = {
    session_id: conversation,
    first_load: earlier.first_load ?? now,
    last_load: now,
    load_count: (Number(earlier.load_count) || 0) + 1,
    last_prompt: last_prompt?.slice(0, MAX_PROMPT_LENGTH) ?? earlier.last_prompt,
    told,
  };
  writeMemory(root, fileOf(conversation), visit);
}

export function writeMemory(root: string, file: string, value: object): void {
  const state = path.posix.dirname(MEMORY_FOLDER);
  if (!existsSync(path.join(root, state, '.gitignore'))) makeIgnoredFolder(root, state);
  writeObject(root, file, value);
}
