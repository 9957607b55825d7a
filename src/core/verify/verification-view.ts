import type { Anchor } from '../findings/finding';
import { decodeOutline, encodeOutline, type Outlines } from '../findings/outline';
import { readFindings } from '../findings/store';
import { placesOf, track } from '../findings/track';
import { bySeverity, isUnresolved, type FindingView } from '../findings/view';
import { snapshotSource, type Source } from '../git/source';
import type { Outcome } from '../runs/record';
import { findingFor } from './deviations';
import {
  stillLeftOut,
  type Requirement,
  type RequirementVerdict,
  type Unrequested,
  type Verification,
} from './verification';
import type { LeftOut } from './verify-input';

/** Quoted code at today's line. */
export interface QuotedCode {
  file: string | null;
  line: number | null;
  quote: string;
  /** The code has been edited since it was quoted. */
  isOutdated: boolean;
}

export interface RequirementRow extends Omit<Requirement, 'evidence' | 'verdict'> {
  verdict: RequirementVerdict;
  evidence: QuotedCode[];
  /** Its must-fix, if it has or had one. */
  finding?: string;
  /** `unchecked`: round 1 has not answered for it, or not since it was fixed. */
  state: 'settled' | 'must-fix' | 'waived' | 'needs-ruling' | 'unchecked' | 'set-aside';
}

export interface UnrequestedRow extends Omit<Unrequested, 'anchor'>, QuotedCode {
  finding?: string;
  state: 'needs-confirmation' | 'accepted' | 'rejected' | 'removed';
}

/** A verification as it stands against one state of the files. Every view of it shows this. */
export interface VerificationView {
  verification: Verification;
  outcome: Outcome;
  requirements: RequirementRow[];
  leftOut: LeftOut[];
  unrequested: UnrequestedRow[];
  findings: FindingView[];
  mustFix: FindingView[];
}

export function isOpenMustFix(finding: FindingView): boolean {
  return finding.level === 'must-fix' && isUnresolved(finding);
}

export function outlinesOf({ outlines }: Verification): Outlines {
  return new Map(Object.entries(outlines).map(([baseline, encoded]) => [baseline, decodeOutline(encoded)]));
}

export function keepOutlines(verification: Verification, known: Outlines): void {
  const anchors = [
    ...verification.requirements.flatMap(({ evidence }) => evidence),
    ...verification.unrequested.map(({ anchor }) => anchor),
  ];
  const needed = new Set(anchors.map((anchor) => anchor.kind === 'located' && anchor.baseline));
  verification.outlines = Object.fromEntries(
    [...known].flatMap(([baseline, outline]) => (needed.has(baseline) ? [[baseline, encodeOutline(outline)]] : [])),
  );
}

/** Reads files and starts no agent. `tracked` spares reading the findings again. */
export async function readVerificationView(
  today: Source,
  verification: Verification,
  tracked?: FindingView[],
): Promise<VerificationView> {
  const { revision } = verification;
  const source = revision && !today.snapshot ? snapshotSource(today.root, revision.to) : today;
  const ids = new Set(verification.findings);
  const stored = tracked ? undefined : await readFindings(source.root);
  const all =
    tracked ??
    (await track(
      stored!.findings.filter(({ id }) => ids.has(id)),
      stored!.outlines,
      source,
    ));
  const findings = all.filter(({ id }) => ids.has(id)).sort(bySeverity);
  const outlines = outlinesOf(verification);
  const follow = async (anchors: Anchor[]): Promise<QuotedCode[]> =>
    (await placesOf(anchors, outlines, source)).map((place, i) => ({
      file: place.file,
      line: 'range' in place ? place.range.start : null,
      quote: anchors[i]!.kind === 'located' ? anchors[i]!.text : '',
      isOutdated: place.kind === 'changed' || place.kind === 'gone',
    }));

  // With every requirement set aside nothing was judged, and only the user can call that a pass.
  const isNoneJudged = verification.requirements.every(({ verdict }) => verdict === 'set-aside');
  const requirements = await Promise.all(
    verification.requirements.map(async (requirement): Promise<RequirementRow> => {
      const finding = findingFor(findings, verification.id, requirement.id);
      const { verdict = 'cannot-tell', evidence } = requirement;
      const state = isNoneJudged ? 'needs-ruling' : stateOf(requirement, finding);
      // An undone fix opens the finding of a requirement that was met.
      const relapse = state === 'must-fix' && verdict === 'met' && finding;
      return {
        ...requirement,
        verdict: relapse ? (relapse.category === 'requirement-missing' ? 'missing' : 'deviates') : verdict,
        reason: relapse ? relapse.description : requirement.reason,
        evidence: await follow(evidence),
        finding: finding?.id,
        state,
      };
    }),
  );
  const unrequested = await Promise.all(
    verification.unrequested.map(async ({ anchor, ...change }): Promise<UnrequestedRow> => {
      const finding = findingFor(findings, verification.id, change.id);
      const rejected =
        finding?.status === 'fixed' ? 'removed' : finding?.status === 'dismissed' ? 'accepted' : 'rejected';
      const state = !change.ruling ? 'needs-confirmation' : change.ruling.isAccepted ? 'accepted' : rejected;
      return { ...change, ...(await follow([anchor]))[0]!, finding: finding?.id, state };
    }),
  );
  const mustFix = findings.filter(isOpenMustFix);
  const isTraced = verification.rounds.some(({ round, state }) => round === 1 && state === 'done');
  const isUnfinished =
    !verification.skipped &&
    (!verification.passes.at(-1)?.isComplete ||
      verification.rounds.some(({ state }) => state === 'waiting' || state === 'incomplete'));
  const isOpen =
    mustFix.length > 0 ||
    requirements.some(({ state }) => state === 'needs-ruling' || (isTraced && state === 'unchecked'));
  // A finding that the store no longer holds was never shown to be fixed.
  const isLost = verification.outstanding.some((id) => !findings.some((finding) => finding.id === id));
  return {
    verification,
    outcome: isUnfinished ? 'incomplete' : isOpen || isLost ? 'failed' : 'passed',
    requirements,
    leftOut: stillLeftOut(verification),
    unrequested,
    findings,
    mustFix,
  };
}

function stateOf({ verdict, ruling }: Requirement, finding: FindingView | undefined): RequirementRow['state'] {
  if (finding && isUnresolved(finding)) return 'must-fix';
  if (verdict === 'met' || ruling?.isAccepted) return 'settled';
  if (verdict === 'set-aside') return 'set-aside';
  if (finding?.status === 'dismissed') return 'waived';
  return verdict === 'cannot-tell' && !ruling ? 'needs-ruling' : 'unchecked';
}
