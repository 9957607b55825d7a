import type { FindingBoard } from '../findings/board';
import type { Finding, Report } from '../findings/finding';
import { isUnresolved } from '../findings/view';
import { findingFor, mustFixReports, ownReportSource } from './deviations';
import { PLANNED_FILE } from './planned-files';

/**
 * Stores reports. One that stands for a requirement or a planned file has one finding for good: said again, it opens
 * that finding anew, in today's words and at today's place. Returns the ids of the findings that hold them.
 */
export async function storeReports(
  board: FindingBoard,
  verification: string,
  reports: Report[],
  files: string[],
): Promise<string[]> {
  const renewals = new Map<string, (finding: Finding) => Finding>();
  for (const report of reports) {
    const basis = report.deviation?.basis;
    const finding = basis === undefined ? undefined : findingFor(board.findings, verification, basis);
    if (!finding) continue;
    const anchor = await board.locator.locate({
      file: report.claimedFile,
      line: report.claimedLine,
      quote: report.quote,
    });
    renewals.set(finding.id, (stored) => ({
      ...stored,
      reports: stored.reports.map((each) => (each.key === report.key ? report : each)),
      anchor: anchor.kind === 'located' || finding.location !== 'exact' ? anchor : stored.anchor,
    }));
  }
  await board.amend(renewals);
  await board.add([{ reports, files }]);

  const keys = new Set(reports.map(({ key }) => key));
  const holding = board.findings.filter(({ stored }) => stored.reports.some(({ key }) => keys.has(key)));
  // The fault has been seen in this code, so only a later edit can fix it.
  const seenNow = (finding: Finding): Finding => ({
    ...finding,
    resolution: undefined,
    persistedIn: board.source.snapshot,
  });
  await board.amend(new Map(holding.flatMap(({ id, level }) => (level === 'must-fix' ? [[id, seenNow]] : []))));
  return holding.map(({ id }) => id);
}

/** Code found these, and code closes them: the planned file is now part of the change. */
export async function closePlannedFiles(
  board: FindingBoard,
  verification: string,
  stillWrong: Report[],
  planned: string[],
): Promise<void> {
  const resolution = { reason: 'The change now includes this file.', codeGone: false, run: board.run.id };
  const fixed = board.findings.filter(
    (finding) =>
      isUnresolved(finding) &&
      mustFixReports(finding).some(({ reviewer }) => reviewer === ownReportSource(verification)) &&
      mustFixReports(finding).every(
        ({ key, deviation }) =>
          planned.some((file) => deviation!.basis === PLANNED_FILE + file) &&
          !stillWrong.some((report) => report.key === key),
      ),
  );
  await board.amend(new Map(fixed.map(({ id }) => [id, (finding) => ({ ...finding, resolution })])));
}
