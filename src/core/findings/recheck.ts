import type { Board } from './board';
import type { Finding } from './finding';
import template from './recheck.md';
import { askForVerdicts, type Ruling } from './verdicts';
import { isUnresolved, type FindingView } from './view';

const VERDICTS = ['persists', 'resolved', 'unsure'] as const;

/** The unresolved findings whose file has changed since an agent last looked at them. */
export async function needingAnotherLook(
  board: Pick<Board, 'versionsOf'>,
  findings: FindingView[],
): Promise<FindingView[]> {
  const unresolved = findings.filter(isUnresolved);
  const versionOf = await board.versionsOf(unresolved.map(({ file }) => file));
  return unresolved.filter(({ file, stored }) => stored.lookedAt !== versionOf(file));
}

/** The only way that an agent closes a finding as fixed. Silence closes nothing. */
export async function recheck(
  board: Board,
  findings: FindingView[],
  { workflow, context }: { workflow: string; context: string },
): Promise<void> {
  const rulings = await askForVerdicts(
    board,
    { step: `${workflow}/recheck`, template, context, verdicts: VERDICTS },
    findings,
  );
  const versionOf = await board.versionsOf(rulings.flatMap(({ finding, anchor }) => [finding.file, anchor.file]));
  await board.amend(
    new Map(
      rulings.map((ruling) => [
        ruling.finding.id,
        (finding) => {
          const change = changeFor(ruling, board.run.id);
          return { ...finding, ...change, lookedAt: versionOf(change.anchor?.file ?? ruling.finding.file) };
        },
      ]),
    ),
  );
}

function changeFor(
  { finding, verdict, reason, anchor }: Ruling<(typeof VERDICTS)[number]>,
  run: string,
): Partial<Finding> {
  const codeGone = finding.status === 'outdated';
  const hasProof = anchor.kind === 'located' && anchor.match === 'exact';
  if (verdict === 'resolved' && (codeGone || hasProof)) return { resolution: { reason, codeGone, run } };
  return verdict === 'persists' && codeGone && anchor.kind === 'located' ? { anchor } : {};
}
