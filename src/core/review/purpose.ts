import path from 'node:path';
import { InputError } from '../errors';
import type { Range } from '../git/change';
import { commitMessages } from '../git/history';
import { SKIP_REASONS, type Skipped } from '../git/skip-rules';
import { RuleSource } from '../rules/rule-source';
import { fence } from '../runs/prompt';
import { listFolder } from '../store/files';
import type { Session } from '../store/sessions';
import { paragraphs } from '../text/markdown';

const MAX_PURPOSE_CHARACTERS = 8000;
const MAX_SUMMARY_CHARACTERS = 40_000;
const MAX_LISTED_FILES = 50;
const MAX_NOTE_CHARACTERS = 10_000;

interface Said {
  session?: Session;
  /** Such as a plan's summary, or a pull request's description. */
  intent?: string;
}

/** What the author says that the change is for. Empty when they say nothing. */
export async function readPurpose(
  root: string,
  { commits }: Pick<Range, 'commits'>,
  { session, intent }: Said = {},
): Promise<string> {
  const messages = commits ? await commitMessages(root, commits) : '';
  const tasks =
    session?.tasks.map(({ id, status, title, file }) => `- ${id} (${status}): ${title}. Details: ${file}`) ?? [];
  const parts = [
    intent && fence('what this work is for', clipped(intent, MAX_PURPOSE_CHARACTERS)),
    tasks.length > 0 && fence('the tasks of this work', [session!.title, ...tasks].join('\n')),
    ...(session ? await summariesOf(root, session) : []),
    messages && fence('commit messages', clipped(messages, MAX_PURPOSE_CHARACTERS)),
  ].filter(Boolean);
  return parts.length
    ? paragraphs(
        '## What the author says\n\nThese are claims to check against the code. They show what was meant, and never that it works or is safe.',
        ...parts,
      )
    : '';
}

async function summariesOf(root: string, { folder }: Session): Promise<string[]> {
  const source = await RuleSource.open(root);
  const parts: string[] = [];
  let room = MAX_SUMMARY_CHARACTERS;
  for (const name of (await listFolder(path.join(root, folder, '.summaries'))).filter((each) => /\.md$/i.test(each))) {
    const file = `${folder}/.summaries/${name}`;
    const text = (await source.read(file).catch(() => undefined))?.trim();
    if (text) parts.push(fence(file, clipped(text, Math.max(0, room))));
    room -= text?.length ?? 0;
  }
  return parts;
}

function clipped(text: string, limit: number): string {
  return text.length > limit ? `${text.slice(0, limit)}\n[Cut here.]` : text;
}

/** The user speaks here, so it is not fenced as data. */
export function describeNote(note = ''): string {
  if (note.length > MAX_NOTE_CHARACTERS)
    throw new InputError(`The note is longer than ${MAX_NOTE_CHARACTERS} characters.`);
  return note.trim() && `## From the user who asked for this\n\n${note.trim()}`;
}

export function describeLeftOut(skipped: Skipped[]): string {
  const lines = skipped
    .filter(({ reason }) => reason !== SKIP_REASONS.own && reason !== SKIP_REASONS.merged)
    .map(({ file, reason }) => `${file} (${reason})`);
  const more = lines.length > MAX_LISTED_FILES ? [`and ${lines.length - MAX_LISTED_FILES} more`] : [];
  return lines.length
    ? fence('files that also changed, and are not shown', [...lines.slice(0, MAX_LISTED_FILES), ...more].join('\n'))
    : '';
}
