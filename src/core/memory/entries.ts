import path from 'node:path';
import { groupBy, unique } from '../collections';
import type { Problem } from '../errors';
import { loadCatalog } from '../findings/catalog';
import { isUnresolved, type FindingView } from '../findings/view';
import { workingSource } from '../git/source';
import { listPlans } from '../plan/folder';
import { filesOf, nameOf, type SavedPlan } from '../plan/plan';
import { listRecords, type RunRecord } from '../runs/record';
import { listSessions, type Session } from '../store/sessions';
import { findWorkflowFolders, packageOf } from '../store/workflow-folders';
import { formatPlace } from '../text/format';
import { oneLine } from '../text/plain';

const MAX_TEXT_LENGTH = 4000;

export interface ProjectHistory {
  sessions: Session[];
  plans: SavedPlan[];
  findings: FindingView[];
  runs: RunRecord[];
}

export type MemorySubject =
  { kind: 'session'; session: Session } | { kind: 'plan'; plan: SavedPlan } | { kind: 'finding'; finding: FindingView };

/** One thing that can be remembered. */
export interface MemoryEntry {
  /** What loads it: its name, or its folder where another has the same. */
  id: string;
  title: string;
  status: string;
  text: string;
  files: string[];
  /** When it was last worked on, or 0 when nothing tells. */
  at: number;
  subject: MemorySubject;
}

export async function readProjectHistory(root: string): Promise<ProjectHistory & { problems: Problem[] }> {
  const folders = await findWorkflowFolders(root);
  const [{ sessions, problems }, { plans }, { runs }, catalog] = await Promise.all([
    listSessions(root, folders),
    listPlans(root, folders),
    listRecords(root),
    // Damaged findings are named wherever they are shown, and the rest is of use without them.
    loadCatalog(workingSource(root, { useGit: false }), folders).catch(() => undefined),
  ]);
  return { sessions, plans, runs, findings: catalog?.findings ?? [], problems };
}

/** Sessions and plans, the latest first, and then the open findings, in the order given. */
export function entriesOf({ sessions, plans, findings, runs }: ProjectHistory): MemoryEntry[] {
  const planFolders = new Set(plans.map(({ folder }) => folder));
  const proper = sessions.filter(({ folder }) => !planFolders.has(folder));
  const namesakes = groupBy([...proper.map(({ id }) => id), ...plans.map(nameOf)], String);
  const idOf = (name: string, place: string): string => (namesakes.get(name)!.length > 1 ? place : name);
  const findingsOf = groupBy(findings, ({ stored }) => stored.session);
  const runsOf = groupBy(runs, ({ session }) => session);
  const latest = (name: string, began: string | undefined): number =>
    Math.max(timeOf(began), timeOf(runsOf.get(name)?.[0]?.updatedAt));
  const started = new Map(runs.map(({ id, startedAt }) => [id, startedAt]));

  const work = [
    ...proper.map((session): MemoryEntry => {
      const { id, folder, title, description, tasks } = session;
      const found = findingsOf.get(id) ?? [];
      const planned = tasks.flatMap(({ files }) => files.map((file) => path.posix.join(packageOf(folder), file)));
      return {
        id: idOf(id, folder),
        title,
        status: session.archived ? 'archived' : session.status,
        text: textOf([description, ...tasks.map((task) => task.title), ...tasks.map((task) => task.description)]),
        files: unique([...planned, ...found.flatMap(({ file }) => file ?? [])]),
        at: latest(id, session.startedAt),
        subject: { kind: 'session', session },
      };
    }),
    ...plans.map((saved): MemoryEntry => {
      const { summary, approach, tasks } = saved.plan;
      return {
        id: idOf(nameOf(saved), saved.source),
        title: saved.title,
        status: saved.own?.status ?? 'saved',
        text: textOf([summary, ...tasks.map(({ title }) => title), saved.requirements, approach]),
        files: unique(tasks.flatMap(filesOf)),
        at: latest(nameOf(saved), saved.own?.createdAt ?? /\d{4}-\d\d-\d\d/.exec(nameOf(saved))?.[0]),
        subject: { kind: 'plan', plan: saved },
      };
    }),
  ];
  const open = findings.filter(isUnresolved).map((finding): MemoryEntry => ({
    id: finding.id,
    title: finding.title,
    status: finding.severity,
    text: textOf([finding.description]),
    files: finding.file ? [finding.file] : [],
    at: timeOf(started.get(finding.stored.run ?? '')),
    subject: { kind: 'finding', finding },
  }));
  return [...work.sort((a, b) => b.at - a.at), ...open];
}

function timeOf(text: string | undefined): number {
  return Date.parse(text ?? '') || 0;
}

function textOf(parts: (string | undefined)[]): string {
  return parts.filter(Boolean).join('\n').slice(0, MAX_TEXT_LENGTH);
}

export function isWork({ subject }: MemoryEntry): boolean {
  return subject.kind !== 'finding';
}

export function describeEntry({ id, title, status, subject }: MemoryEntry): string {
  const place = subject.kind === 'finding' ? `, ${formatPlace(subject.finding.file, subject.finding.line)}` : '';
  const statusText = oneLine(`${subject.kind}, ${status}${place}`, 70);
  return `${oneLine(id, 120)} (${statusText})${title === id ? '' : `: ${oneLine(title, 80)}`}`;
}
