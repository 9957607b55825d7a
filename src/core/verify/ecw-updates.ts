import { readEcwConfig } from '../knowledge/ecw-config';
import { beginEcwSession, currentEcwSession, updateEcwSession, type EcwSession } from '../knowledge/ecw-session';
import { readKnowledge } from '../knowledge/knowledge';
import { isChinese } from '../knowledge/language';
import { trackKnowledge, type KnowledgeEvent } from '../knowledge/tracker';
import type { RunRecord } from '../runs/record';
import type { Run } from '../runs/run';
import { STATE_FOLDER } from '../store/paths';
import type { PassContext } from './pass-context';
import { nextStepOf, REPORT_NAME } from './report';
import type { RoundReplies } from './run-round';
import { locateQuote } from './trace-requirements';
import { VERIFICATIONS_FOLDER, type Verification } from './verification';
import type { VerificationView } from './verification-view';

/** The ECW session that keeps the report. A project that has none gets one. A pull request is no part of any. */
export async function enterSession({ root }: Run, verification: Verification): Promise<EcwSession | undefined> {
  if (verification.revision) {
    verification.report = { file: `${STATE_FOLDER}/${VERIFICATIONS_FOLDER}/${verification.id}.md`, isChinese: false };
    return undefined;
  }
  const session = (await currentEcwSession(root)) ?? (await beginEcwSession(root, {}));
  verification.report = { file: `${session.folder}/${REPORT_NAME}`, isChinese: isChinese(await readEcwConfig(root)) };
  await updateEcwSession(root, session, { mode: 'verification' });
  return session;
}

export function noteNextStep(
  root: string,
  session: EcwSession,
  view: VerificationView,
  ledger?: RunRecord,
): Promise<void> {
  const next = { impact: 'biz-impact-analysis', done: 'none' }[nextStepOf(view) as string] ?? 'impl-verify';
  const phase = view.outcome === 'passed' ? 'verify-complete' : undefined;
  return updateEcwSession(root, session, { phase, next, ledger });
}

export async function impactAfter(root: string, view: VerificationView): Promise<'follows' | 'offered' | undefined> {
  if (nextStepOf(view) !== 'impact' || !(await readKnowledge(root)).domains.length) return undefined;
  return view.verification.depth === 'P2' ? 'offered' : 'follows';
}

/** What this pass learned of the knowledge files. A contradiction counts only with code that is really there. */
export async function knowledgeEvents(
  { verification, briefing, change }: PassContext,
  answers: RoundReplies[],
): Promise<KnowledgeEvent[]> {
  if (!answers.length || verification.rounds.some(({ round, state }) => round === 2 && state === 'left-out')) return [];
  const replies = answers.find(({ round }) => round === 2)?.replies ?? [];
  const contradicted: KnowledgeEvent[] = [];
  for (const { document, note, ...quote } of replies.flatMap(({ value }) => value.contradicted)) {
    const anchor = await locateQuote(change.board, quote);
    if (anchor.kind === 'located' && briefing.documents.includes(document))
      contradicted.push({
        kind: 'doc-misleading',
        file: document,
        note: `${note} (${anchor.file}:${anchor.range.start})`,
      });
  }
  const used = replies.length
    ? briefing.documents.filter((file) => !contradicted.some((event) => event.file === file))
    : [];
  return [
    ...used.map((file): KnowledgeEvent => ({ kind: 'doc-hit', file, note: 'The change was verified against it.' })),
    ...briefing.missing.map((file): KnowledgeEvent => ({ kind: 'doc-miss', file, note: 'Verification needed it.' })),
    ...contradicted,
  ];
}

/** One entry for a run, however many passes it took. */
export async function trackKnowledgeEvents(
  { root }: Run,
  { title }: Verification,
  events: KnowledgeEvent[],
): Promise<void> {
  const distinct = new Map(events.map((event) => [`${event.kind} ${event.file}`, event]));
  if (distinct.size) await trackKnowledge(root, title, [...distinct.values()]);
}
