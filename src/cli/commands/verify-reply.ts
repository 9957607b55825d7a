import { listEdits } from '../../core/edits/terminal-output';
import { messageOf } from '../../core/errors';
import { toJson } from '../../core/findings/exchange/export';
import { isUnresolved } from '../../core/findings/view';
import { workingSource } from '../../core/git/source';
import { analyseImpact } from '../../core/knowledge/impact/impact';
import { listImpact } from '../../core/knowledge/impact/terminal-output';
import { aggregate } from '../../core/review/aggregate';
import { paragraphs } from '../../core/text/markdown';
import { oneLine, plain } from '../../core/text/plain';
import { describeVerdict } from '../../core/verify/labels';
import { ROUND_TRAITS } from '../../core/verify/rounds';
import { findSpecifications } from '../../core/verify/specifications';
import { listVerification } from '../../core/verify/terminal-output';
import type { Verification } from '../../core/verify/verification';
import type { VerificationView } from '../../core/verify/verification-view';
import type { VerifyResult } from '../../core/verify/verify';
import { EXIT, styleFor, type Reply } from '../reply';
import { wrapFor } from '../wrapping';
import { fixJson, undoHint } from './fix';

const MAX_OFFERS = 3;

export function verificationJson(view: VerificationView): object {
  const { verification, outcome, requirements, leftOut, unrequested, findings, mustFix } = view;
  const { depth, rounds, passes, skipped = null, stopped = null, warnings, report } = verification;
  return {
    outcome,
    verdict: describeVerdict(view),
    risk: depth,
    ...{ requirements, leftOut, unrequested, skipped, stopped, warnings },
    findings: findings.map((finding) => ({ ...toJson(finding), severity: finding.level })),
    mustFix: mustFix.length,
    rounds: rounds.map(({ round, state, note, seen }) => ({
      round,
      dimension: ROUND_TRAITS[round].dimension,
      state,
      note,
      pass: seen?.pass,
    })),
    passes: passes.map((pass, i) => ({
      pass: i + 1,
      mustFix: pass.mustFix,
      rounds: pass.rounds.map(({ round }) => round),
    })),
    report: report?.file ?? null,
  };
}

/** As the check after a plan, it also has a review's fields, and severities on the common scale. */
export async function verifyReply(root: string, result: VerifyResult, as?: 'as a check'): Promise<Reply> {
  const { outcome, record, verification, fix } = result;
  const { from, label } = verification;
  const style = styleFor(root);
  const impact =
    result.impact === 'follows'
      ? await analyseImpact(root, { kind: 'since', tree: from, label }).catch(
          (error: unknown) => `The impact could not be analysed. ${plain(messageOf(error))}`,
        )
      : undefined;
  const offers = result.requirements.length || as ? [] : await offerSpecifications(root, verification);
  const { id: run, reasons, warnings, spend: usage, durationMs, steps } = record;
  return {
    code: EXIT[outcome],
    text: `\n${paragraphs(
      !!fix?.edits.length && (await listEdits(root, fix.edits, style.colors)),
      wrapFor(process.stdout, listVerification(result, style, [...hintsFor(result), ...offers])),
      impact && (typeof impact === 'string' ? impact : listImpact(impact, style)),
    )}`,
    json: {
      ...verificationJson(result),
      ...{ run, reasons, warnings, usage, durationMs, steps },
      scope: { label, from, to: verification.passes.at(-1)?.snapshot ?? record.snapshot },
      coverage: coverageOf(result),
      fix: fix && fixJson(fix),
      impact: typeof impact === 'string' ? { error: impact } : impact,
      ...(as && reviewFields(result)),
    },
  };
}

function coverageOf({ verification: { files, skippedFiles, skipped, rounds } }: VerificationView): object {
  const unfinished = rounds.filter(({ state }) => state === 'incomplete' || state === 'waiting');
  const dimensions = unfinished.map(({ round }) => ROUND_TRAITS[round].dimension);
  return {
    reviewed: skipped || unfinished.length ? [] : files,
    unchanged: [],
    skipped: [...skippedFiles, ...(skipped ? files.map((file) => ({ file, reason: skipped })) : [])],
    failed: unfinished.length
      ? files.map((file) => ({ file, dimensions, reason: unfinished[0]!.note ?? 'Not run.' }))
      : [],
  };
}

function reviewFields({ findings, mustFix, record }: VerifyResult): object {
  const open = findings.filter(isUnresolved);
  const idsOf = (some: typeof findings): string[] => some.map(({ id }) => id);
  return {
    findings: findings.map(toJson),
    gate: { passed: !mustFix.length, rule: 'no must-fix' },
    aggregate: aggregate(open),
    comparison: {
      new: idsOf(open.filter(({ stored }) => stored.run === record.id)),
      persisting: idsOf(open.filter(({ stored }) => stored.run !== record.id)),
      resolved: idsOf(findings.filter(({ status }) => status === 'fixed')),
    },
  };
}

/** For a verification that had no requirements, in a repository that has some. */
async function offerSpecifications(root: string, { files, branch }: Verification): Promise<string[]> {
  return findSpecifications(await workingSource(root).list(), files, branch)
    .slice(0, MAX_OFFERS)
    .map(
      ({ tool, folder }) =>
        `To verify against this ${tool} specification: plumbline verify --requirements ${oneLine(folder)}`,
    );
}

function hintsFor({ outcome, mustFix, requirements, unrequested, verification, fix, impact }: VerifyResult): string[] {
  const waiting = [...requirements, ...unrequested].filter(
    ({ state }) => state === 'needs-ruling' || state === 'needs-confirmation',
  );
  return [
    outcome === 'incomplete' && 'Finished rounds are saved. Go on with "plumbline resume".',
    outcome === 'failed' &&
      mustFix.length > 0 &&
      `Fix them and verify again${verification.stopped ? '' : ', or add --fix'}. To waive one: plumbline dismiss ID --reason TEXT`,
    waiting.length > 0 && `To decide: plumbline rule accept|reject ${plain(waiting.map(({ id }) => id).join(' '))}`,
    fix && undoHint(fix),
    impact === 'offered' && 'To see what else this change reaches: plumbline impact',
  ].filter((hint) => typeof hint === 'string');
}
