import type { Dimension } from '../config/review-settings';
import type { FindingView } from '../findings/view';

/** Whether a reviewer of these dimensions reported it. Imported findings are shown, but are not a review's to judge. */
export function isReportedBy({ stored }: FindingView, dimensions: Dimension[]): boolean {
  return stored.reports.some(
    ({ origin, dimension }) => origin === 'review' && dimensions.includes(dimension as Dimension),
  );
}

export function concerns({ file, stored }: FindingView, files: Set<string>): boolean {
  return [file, ...(stored.causedBy ?? [])].some((name) => name !== null && files.has(name));
}
