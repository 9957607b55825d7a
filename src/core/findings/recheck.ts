import type { Source } from '../git/source';
import type { SilencePolicy } from '../runs/step';
import { count } from '../text/format';
import type { FindingBoard } from './board';
import type { Finding } from './finding';
import { resolutionOf, type FixClaim } from './must-fix';
import template from './recheck.md';
import { stampsOf } from './stamps';
import { askForVerdicts, type FindingVerdict } from './verdicts';
import { isProved, isUnresolved, type FindingView } from './view';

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

interface Occasion {
  workflow: string;
  context: string;
  /** For a run that asks more than once, such as `pass 2`. */
  suffix?: string;
  silence?: SilencePolicy;
  batchSize?: number;
  stating?: FixClaim['stating'];
  /** Their tests cannot be run, so the agent judges proved findings too. */
  includesProved?: boolean;
}

/** An agent's word does not close what a test has shown. Says so, and how to run the test. */
export function isLeftToItsTest({ run }: FindingBoard, finding: FindingView): boolean {
  if (!isProved(finding) || !isUnresolved(finding)) return false;
  run.progress.warn(
    `${finding.id} was proved, so only its test closes it. Check Again, or "plumbline recheck ${finding.id}", runs the test.`,
  );
  return true;
}

/** How an agent closes a finding as fixed. Silence closes nothing. A fixed one must prove itself anew. */
export async function recheck(
  board: FindingBoard,
  findings: FindingView[],
  { workflow, stating, includesProved, ...asked }: Occasion,
): Promise<FindingVerdict<Verdict>[]> {
  const { run } = board;
  const occasion = asked.suffix ? `${run.id} ${asked.suffix}` : run.id;
  const judged = includesProved ? findings : findings.filter((finding) => !isLeftToItsTest(board, finding));
  const waiting = judged.filter(
    (finding) => (isUnresolved(finding) || finding.status === 'fixed') && finding.stored.recheckedIn !== occasion,
  );
  const rulings = await askForVerdicts(
    board,
    {
      ...asked,
      silencePolicy: asked.silence,
      step: `${workflow}/recheck`,
      template,
      verdicts: VERDICTS,
      // Or the journal would answer the next review with the same reply that left a finding out.
      salt: occasion,
      settle: (batch) => settle(board, batch, occasion, stating),
    },
    waiting,
  );
  const unanswered = rulings.filter(({ verdict }) => !verdict).length;
  if (unanswered)
    run.progress.warn(
      `The agent gave no verdict on ${count(unanswered, 'earlier finding')}. The next ${workflow === 'review' ? workflow : 'check'} asks again.`,
    );
  return rulings;
}

async function settle(
  board: FindingBoard,
  rulings: FindingVerdict<Verdict>[],
  occasion: string,
  stating?: Set<string>,
): Promise<void> {
  const changes = await Promise.all(rulings.map((ruling) => changeFor(board, ruling, stating)));
  const stamps = await stampsOf(
    board.source,
    rulings.map(({ finding }, i) => ({
      file: changes[i]!.anchor?.file ?? finding.file,
      causedBy: finding.stored.causedBy,
    })),
  );
  const amendments = rulings.map(({ finding: { id }, verdict }, i) => {
    const change = { ...changes[i], lookedAt: verdict && stamps[i], recheckedIn: occasion };
    return [id, (finding: Finding) => ({ ...finding, ...change })] as const;
  });
  await board.amend(new Map(amendments));
}

async function changeFor(
  board: FindingBoard,
  { finding, verdict, reason, anchor }: FindingVerdict<Verdict>,
  stating?: Set<string>,
): Promise<Partial<Finding>> {
  const codeGone = finding.location === 'changed' || finding.location === 'gone';
  const isMustFix = finding.level === 'must-fix';
  if (verdict === 'resolved' && isMustFix)
    return { resolution: await resolutionOf(board, finding, { reason, evidence: [anchor], stating }) };
  if (verdict === 'resolved' && (codeGone || (anchor.kind === 'located' && anchor.match === 'exact')))
    return { resolution: { reason, codeGone, run: board.run.id } };
  const persists = verdict === 'persists';
  return {
    resolution: undefined,
    ...(persists && codeGone && anchor.kind === 'located' && { anchor }),
    ...(persists && isMustFix && { persistedIn: board.source.snapshot }),
  };
}
