import { setTimeout as sleep } from 'node:timers/promises';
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
import type { Session } from './analysis';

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
const TAKEN = [FILES.requirement, FILES.report, 'impl-verify-findings.md', 'biz-impact-report.md'];

/** A report that the host must show whole. */
export interface Unwritten {
  file: string;
  text: string;
  reason: string;
}

/** The current session, when it is about this requirement or about none yet. Its risk counts only in the second case. */
export async function sessionFor(root: string, requirement: string, domains: string[]): Promise<EcwSession> {
  const current = await currentEcwSession(root);
  if (!current) return beginEcwSession(root, { domains });
  const earlier = await readInside(root, `${current.folder}/${FILES.requirement}`).catch(() => undefined);
  if (earlier?.replace(/\r\n?/g, '\n').trim() === requirement) return { ...current, risk: undefined };
  for (const name of TAKEN) {
    const isWritten = await readInside(root, `${current.folder}/${name}`).catch(() => undefined);
    if (isWritten) return beginEcwSession(root, { domains });
  }
  return current;
}

/** Tries twice, since another program may hold the file for a moment. */
export async function writeReport(
  root: string,
  session: Session | undefined,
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

/** A session that has been deleted since is not brought back. */
export async function updateSession(
  root: string,
  session: Session | undefined,
  changes: SessionChanges,
): Promise<void> {
  if (session && (await resolveInside(root, session.file))) await updateEcwSession(root, session, changes);
}
