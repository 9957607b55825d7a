import { groupBy, unique } from '../collections';
import type { Finding } from '../findings/finding';
import { compareSeverity, type Severity } from '../findings/severity';
import { deviationOf, viewOf } from '../findings/view';
import { formatPlace } from '../text/format';

/**
 * Makes one finding of each set of repeats. Nothing is lost by it: every report stays, and the whole is as grave and as
 * pressing as its gravest part. A closed finding takes in none, and one that a verification or a test relies on keeps
 * its id.
 */
export function joinFindings(findings: Finding[], repeats: Map<string, string>): Finding[] {
  const open = new Map(
    findings
      .filter(({ dismissal, challenge }) => !dismissal && challenge?.verdict !== 'refuted')
      .map((finding) => [finding.id, finding]),
  );
  const leads = new Map<string, string>();
  const leadOf = (id: string): string => (leads.has(id) ? leadOf(leads.get(id)!) : id);
  for (const [id, target] of repeats) {
    const mayMove = !open.get(id)?.proof && open.get(id)?.reports.every(({ origin }) => origin === 'review');
    if (mayMove && open.has(target) && leadOf(target) !== id) leads.set(id, target);
  }
  const members = groupBy(findings, ({ id }) => leadOf(id));
  return findings
    .filter(({ id }) => !leads.has(id))
    .map((lead) =>
      asOneFinding(
        lead,
        members.get(lead.id)!.filter((other) => other !== lead),
      ),
    );
}

function asOneFinding(named: Finding, others: Finding[]): Finding {
  if (!others.length) return named;
  // The words on show should come with a checked line.
  const placed =
    named.anchor.kind === 'located' || deviationOf(named)
      ? undefined
      : others.find(({ anchor }) => anchor.kind === 'located');
  const all = unique([placed ?? named, named, ...others]);
  const [lead, ...rest] = all as [Finding, ...Finding[]];
  const severityOf = (finding: Finding): Severity => viewOf(finding, { kind: 'no-quote', file: null }).severity;
  const [gravest] = all.toSorted((a, b) => compareSeverity(severityOf(a), severityOf(b))) as [Finding];
  const reports = [
    ...lead.reports,
    ...rest.flatMap((other) =>
      other.reports.map((report) => ({ ...report, place: report.place ?? placeApart(other, lead) })),
    ),
  ];
  const [reported] = reports.map(({ severity }) => severity).sort(compareSeverity);
  const lowering = gravest.challenge?.lowered ?? all.find(({ challenge }) => challenge?.lowered)?.challenge?.lowered;
  const files = unique(
    all.flatMap(({ anchor, causedBy = [] }) => [
      ...causedBy,
      ...(anchor.file && anchor.file !== lead.anchor.file ? [anchor.file] : []),
    ]),
  );
  const challenge = lead.challenge ?? others[0]!.challenge;
  return {
    ...lead,
    id: named.id,
    proof: named.proof,
    reports,
    causedBy: files.length ? files : undefined,
    deepDive: gravest.deepDive,
    challenge: challenge && {
      ...challenge,
      tier: all.every((each) => each.challenge?.tier === 'minor') ? 'minor' : 'now',
      isOlder: all.every((each) => each.challenge?.isOlder) || undefined,
      lowered:
        lowering && severityOf(gravest) !== reported ? { ...lowering, severity: severityOf(gravest) } : undefined,
    },
  };
}

function placeApart({ anchor }: Finding, { anchor: lead }: Finding): string | undefined {
  const [own, leads] = [anchor, lead].map((each) =>
    formatPlace(each.file, each.kind === 'located' ? each.range.start : null),
  );
  return own === leads ? undefined : own;
}
