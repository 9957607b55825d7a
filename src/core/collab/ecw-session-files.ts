import { existsSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { firstFree } from '../collections';
import { messageOf } from '../errors';
import {
  beginEcwSession,
  currentEcwSession,
  updateEcwSession,
  type EcwSession,
  type SessionChanges,
} from '../knowledge/ecw-session';
import { writeInside } from '../knowledge/rewrite';
import { readInside } from '../store/files';
import { resolveInside } from '../store/paths';
import type { EcwSessionRef } from './analysis';

const RETRY_DELAY_MS = 200;

export const FILES = {
  requirement: 'requirements-summary.md',
  round1: 'domain-collab-r1.md',
  round2: 'domain-collab-r2.md',
  report: 'domain-collab-report.md',
  knowledge: 'knowledge-summary.md',
  assessment: 'phase2-assessment.md',
};

/** Signs that a session is about other work. */
const TAKEN = [...Object.values(FILES), 'spec-challenge-report.md', 'impl-verify-findings.md', 'biz-impact-report.md'];
const BEING_BUILT = /impl|tdd|execut|develop/i;

/** A report that the host must show whole. */
export interface Unwritten {
  file: string;
  text: string;
  reason: string;
}

/**
 * The current session, when it is about this requirement or about none yet. Its risk counts only in the second case.
 * One with a report is never used again, since people settle conflicts in that file.
 */
export async function ecwSessionFor(root: string, requirement: string, domains: string[]): Promise<EcwSession> {
  const current = await currentEcwSession(root);
  if (!current || BEING_BUILT.test(current.next ?? '')) return beginEcwSession(root, { domains });
  const read = (name: string): Promise<string | undefined> =>
    readInside(root, `${current.folder}/${name}`).catch(() => undefined);
  const isSame = (await read(FILES.requirement))?.replace(/\r\n?/g, '\n').trim() === requirement;
  for (const name of isSame ? [FILES.report] : TAKEN) if (await read(name)) return beginEcwSession(root, { domains });
  return isSame ? { ...current, risk: undefined } : current;
}

/** Tries twice, since another program may hold the file for a moment. */
export async function writeSessionReport(
  root: string,
  session: EcwSessionRef | undefined,
  name: string,
  text: string,
): Promise<Unwritten[]> {
  if (!session) return [{ file: name, text, reason: 'There is no session folder.' }];
  const file = `${session.folder}/${name}`;
  const write = (): Promise<void> => writeInside(root, file, `${text}\n`);
  try {
    await write().catch(() => sleep(RETRY_DELAY_MS).then(write));
    return [];
  } catch (error) {
    return [{ file, text, reason: messageOf(error) }];
  }
}

/** Moves a report that is not as it was written out of the way of a new one. Returns where to. */
export async function setReportAside(
  root: string,
  { folder }: EcwSessionRef,
  written = '',
): Promise<string | undefined> {
  const file = `${folder}/${FILES.report}`;
  const text = await readInside(root, file).catch(() => undefined);
  if (!text || text.trim() === written) return undefined;
  const stem = file.replace(/\.md$/, '-edited');
  const aside = `${firstFree(stem, (name) => existsSync(path.join(root, `${name}.md`)))}.md`;
  await rename(path.join(root, file), path.join(root, aside));
  return aside;
}

/** A session that has been deleted since is not brought back. */
export async function updateCollabSession(
  root: string,
  session: EcwSessionRef | undefined,
  changes: SessionChanges,
): Promise<void> {
  if (session && (await resolveInside(root, session.file))) await updateEcwSession(root, session, changes);
}
