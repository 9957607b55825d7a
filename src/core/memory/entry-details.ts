import path from 'node:path';
import { InputError } from '../errors';
import { readExecution } from '../execute/execution';
import { STATE_NAMES } from '../execute/labels';
import type { FindingView } from '../findings/view';
import type { SavedPlan } from '../plan/plan';
import { listFolder, readInside } from '../store/files';
import type { Session } from '../store/sessions';
import { formatPlace } from '../text/format';
import { oneLine, plain } from '../text/plain';
import { clustersOf } from './clusters';
import { describeEntry, type MemoryEntry } from './entries';

const MAX_ITEMS = 40;
const MAX_ITEM_LENGTH = 400;

type Section = [heading: string, items: (string | undefined)[]];

/** By id, with or without `WFS-`, or by folder. An active session wins over an archived namesake. */
export function findEntry(entries: MemoryEntry[], name: string): MemoryEntry {
  const wanted = name.toLowerCase().replaceAll('\\', '/').replace(/\/$/, '');
  const named = entries.filter((entry) => {
    const short = path.posix.basename(entry.id);
    return [entry.id, placeOf(entry), short, short.replace(/^WFS-/, '')].some((each) => each?.toLowerCase() === wanted);
  });
  const current = named.filter(({ status }) => status !== 'archived');
  const [match, ...others] = current.length ? current : named;
  if (!match)
    throw new InputError(`There is no session, plan or open finding "${name}". "plumbline sessions" lists them.`);
  if (others.length)
    throw new InputError(
      `Several are named ${name}. Give one of: ${[match, ...others].map(({ id }) => id).join(', ')}`,
    );
  return match;
}

export function placeOf({ subject }: MemoryEntry): string | undefined {
  return subject.kind === 'session'
    ? subject.session.folder
    : subject.kind === 'plan'
      ? subject.plan.source
      : undefined;
}

/** What someone who takes the work up again needs to know of it. */
export async function entryDetails(root: string, entry: MemoryEntry, entries: MemoryEntry[]): Promise<string> {
  const { subject } = entry;
  const files = new Set(entry.files);
  const findings = entries.filter((other) => other.subject.kind === 'finding' && files.has(other.files[0] ?? ''));
  const related = clustersOf(entries).find(({ members }) => members.includes(entry))?.members ?? [];
  const others = (some: MemoryEntry[]): string[] => some.filter((other) => other !== entry).map(describeEntry);
  const sections: Section[] = [
    ['Kept in', [placeOf(entry)]],
    ...(subject.kind === 'session'
      ? await aboutSession(root, subject.session)
      : subject.kind === 'plan'
        ? await aboutPlan(root, subject.plan)
        : aboutFinding(subject.finding)),
    ['Files', entry.files],
    ['Open findings in them', others(findings)],
    ['Related', others(related)],
  ];
  return plain([describeEntry(entry), ...sections.flatMap(linesOf)].join('\n'));
}

function linesOf([heading, given]: Section): string[] {
  const items = given.flatMap((item) => oneLine(item ?? '', MAX_ITEM_LENGTH) || []);
  if (items.length < 2) return items.map((item) => `${heading}: ${item}`);
  const rest = items.length > MAX_ITEMS ? [`and ${items.length - MAX_ITEMS} more`] : [];
  return [`${heading}:`, ...[...items.slice(0, MAX_ITEMS), ...rest].map((item) => `  ${item}`)];
}

async function aboutSession(root: string, { folder, description, startedAt, tasks }: Session): Promise<Section[]> {
  const names = await listFolder(path.join(root, folder, '.summaries'));
  const summaries = await Promise.all(
    names.slice(0, MAX_ITEMS).map(async (name) => {
      const text = await readInside(root, `${folder}/.summaries/${name}`).catch(() => undefined);
      return text && `${name}: ${text.slice(0, 2 * MAX_ITEM_LENGTH)}`;
    }),
  );
  return [
    ['Started', [startedAt]],
    ['About', [description]],
    ['Tasks', tasks.map(({ id, status, title }) => `${id} (${status}) ${title}`)],
    ['Summaries', summaries],
  ];
}

async function aboutPlan(root: string, { source, plan, clarifications, notes }: SavedPlan): Promise<Section[]> {
  const execution = await readExecution(root, source).catch(() => undefined);
  const tasks = plan.tasks.map(({ id, title }) => {
    const { state = 'pending', summary } = execution?.tasks.find((task) => task.id === id) ?? {};
    return `${id} (${STATE_NAMES[state]}) ${title}${summary ? `: ${summary}` : ''}`;
  });
  return [
    ['Summary', [plan.summary]],
    ['Approach', [plan.approach]],
    [
      'Answers',
      clarifications.map(({ question, answer, assumed }) => `${question} ${answer}${assumed ? ' (assumed)' : ''}`),
    ],
    ['Notes', [notes]],
    ['Tasks', tasks],
  ];
}

function aboutFinding({ file, line, description, recommendation }: FindingView): Section[] {
  return [
    ['At', [formatPlace(file, line)]],
    ['Problem', [description]],
    ['Recommendation', [recommendation]],
  ];
}
