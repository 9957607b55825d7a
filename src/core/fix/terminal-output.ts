import { unique } from '../collections';
import { isUnresolved, type FindingView } from '../findings/view';
import { count } from '../text/format';
import { oneLine } from '../text/plain';
import type { FixRecord } from './record';

export function describeFix(findings: FindingView[]): string {
  const fixed = findings.filter(({ status }) => status === 'fixed').length;
  return fixed === findings.length
    ? `Fixed ${count(fixed, 'finding')}`
    : `Fixed ${fixed} of ${count(findings.length, 'finding')}`;
}

/** Why each batch that still has an open finding was given up. */
export function whyLeft({ batches }: FixRecord, findings: FindingView[]): string[] {
  const open = new Set(findings.filter(isUnresolved).map(({ id }) => id));
  const latest = batches.filter(({ pass }) => pass === batches.at(-1)!.pass);
  const notes = latest.flatMap(({ file, findings: ids, attempts }) => {
    const last = attempts.at(-1);
    if (!last || !ids.some((id) => open.has(id))) return [];
    const said = last.result === 'no-edit' ? ` It said: ${last.summary}` : '';
    return oneLine(`${file ?? ids.join(', ')}, after ${count(attempts.length, 'attempt')}: ${last.note}${said}`, 600);
  });
  // The batches of one file can fail alike.
  return unique(notes);
}
