import { toJson } from '../core/findings/exchange/export';
import type { FindingRunResult } from '../core/findings/finding-run';
import { describeSpend } from '../core/runs/usage';
import { paragraphs } from '../core/text/markdown';
import { plain } from '../core/text/plain';
import { colorsFor, EXIT, type Reply } from './reply';

/** The end of a recheck, a reply or a proof. */
export function findingRunReply({ outcome, record, findings }: FindingRunResult, text: string): Reply {
  const { id: run, reasons, warnings, spend: usage, steps } = record;
  const { yellow, dim } = colorsFor(process.stdout);
  const ending = [
    ...[...warnings, ...reasons].map((line) => yellow(plain(line))),
    outcome === 'incomplete' && 'Go on with "plumbline resume".',
    dim(`${describeSpend(usage)}.`),
  ];
  return {
    code: EXIT[outcome],
    text: `\n${paragraphs(text, ending.filter(Boolean).join('\n'))}`,
    json: { outcome, run, findings: findings.map(toJson), reasons, warnings, usage, steps },
  };
}
