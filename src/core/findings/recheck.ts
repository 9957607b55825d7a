import type { Source } from '../git/source';
import { versionsOf, type Board } from './board';
import type { Finding } from './finding';
import template from './recheck.md';
import { askForVerdicts, type Ruling } from './verdicts';
import { isUnresolved, type FindingView } from './view';

const VERDICTS = ['persists', 'resolved', 'unsure'] as const;

/** The findings whose file has changed since an agent last looked at them. */
export async function needingAnotherLook(source: Source, findings: FindingView[]): Promise<FindingView[]> {
  const versionOf = await versionsOf(
    source,
    findings.map(({ file }) => file),
  );
  return findings.filter(({ file, stored }) => stored.lookedAt !== versionOf(file));
}

/** The only way that an agent closes a finding as fixed. Silence closes nothing. */
export async function recheck(
  board: Board,
  findings: FindingView[],
  { workflow, context }: { workflow: string; context: string },
): Promise<void> {
  const run = board.run.id;
  const waiting = findings.filter((finding) => isUnresolved(finding) && finding.stored.recheckedIn !== run);
  const rulings = await askForVerdicts(
    board,
    { step: `${workflow}/recheck`, template, context, verdicts: VERDICTS },
    waiting,
  );
  const versionOf = await versionsOf(
    board.source,
    rulings.flatMap(({ finding, anchor }) => [finding.file, anchor.file]),
  );
  const amendments = rulings.map((ruling) => {
    const change = changeFor(ruling, run);
    const lookedAt = versionOf(change.anchor?.file ?? ruling.finding.file);
    return [ruling.finding.id, (finding: Finding) => ({ ...finding, ...change, lookedAt, recheckedIn: run })] as const;
  });
  await board.amend(new Map(amendments));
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
