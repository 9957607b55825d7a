import type { Source } from '../git/source';
import { count } from '../text/format';
import { stampsOf, type Board } from './board';
import type { Finding } from './finding';
import template from './recheck.md';
import { askForVerdicts, type Ruling } from './verdicts';
import { isUnresolved, type FindingView } from './view';

const VERDICTS = ['persists', 'resolved', 'unsure'] as const;

type Verdict = (typeof VERDICTS)[number];

/** The findings whose file, or a file that caused them, has changed since an agent last looked at them. */
export async function needingAnotherLook(source: Source, findings: FindingView[]): Promise<FindingView[]> {
  const stamps = await stampsOf(
    source,
    findings.map(({ file, stored }) => ({ file, causedBy: stored.causedBy })),
  );
  return findings.filter(({ stored }, i) => stored.lookedAt !== stamps[i]);
}

/** The only way that an agent closes a finding as fixed. Silence closes nothing. A fixed one must prove itself anew. */
export async function recheck(
  board: Board,
  findings: FindingView[],
  { workflow, context }: { workflow: string; context: string },
): Promise<void> {
  const { run } = board;
  const waiting = findings.filter(
    (finding) => (isUnresolved(finding) || finding.status === 'fixed') && finding.stored.recheckedIn !== run.id,
  );
  const rulings = await askForVerdicts(
    board,
    {
      step: `${workflow}/recheck`,
      template,
      context,
      verdicts: VERDICTS,
      // Or the journal would answer the next review with the same reply that left a finding out.
      salt: run.id,
      settle: (batch) => settle(board, batch),
    },
    waiting,
  );
  const unanswered = rulings.filter(({ verdict }) => !verdict).length;
  if (unanswered)
    run.progress.warn(
      `The agent gave no verdict on ${count(unanswered, 'earlier finding')}. The next review asks again.`,
    );
}

async function settle(board: Board, rulings: Ruling<Verdict>[]): Promise<void> {
  const run = board.run.id;
  const changes = rulings.map((ruling) => changeFor(ruling, run));
  const stamps = await stampsOf(
    board.source,
    rulings.map(({ finding }, i) => ({
      file: changes[i]!.anchor?.file ?? finding.file,
      causedBy: finding.stored.causedBy,
    })),
  );
  const amendments = rulings.map(({ finding: { id }, verdict }, i) => {
    const change = { ...changes[i], lookedAt: verdict && stamps[i], recheckedIn: run };
    return [id, (finding: Finding) => ({ ...finding, ...change })] as const;
  });
  await board.amend(new Map(amendments));
}

function changeFor({ finding, verdict, reason, anchor }: Ruling<Verdict>, run: string): Partial<Finding> {
  const codeGone = finding.location === 'changed' || finding.location === 'gone';
  const hasProof = anchor.kind === 'located' && anchor.match === 'exact';
  if (verdict === 'resolved' && (codeGone || hasProof)) return { resolution: { reason, codeGone, run } };
  return { resolution: undefined, ...(verdict === 'persists' && codeGone && anchor.kind === 'located' && { anchor }) };
}
