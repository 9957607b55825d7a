import { once } from 'node:events';
import { Option, type Command } from 'commander';
import spawn from 'cross-spawn';
import { commandSchema } from '../../core/config/execute-settings';
import { listEdits } from '../../core/edits/terminal-output';
import { InputError, messageOf } from '../../core/errors';
import { todaysFindings } from '../../core/findings/catalog';
import { toJson } from '../../core/findings/exchange/export';
import { TIERS, type Tier } from '../../core/findings/severity';
import { listFindings } from '../../core/findings/terminal-output';
import { isProved } from '../../core/findings/view';
import { commitFix } from '../../core/fix/commit';
import { applyUnapplied, keepFix } from '../../core/fix/decision';
import { findingsToFix, type FixResult } from '../../core/fix/fix';
import { editedFiles, findFix, findingIdsOf, findUnapplied, type FixRecord } from '../../core/fix/record';
import { handOverFix } from '../../core/fix/terminal';
import { describeFix, whyLeft } from '../../core/fix/terminal-output';
import type { Host } from '../../core/runs/host';
import { describeSpend } from '../../core/runs/usage';
import { count } from '../../core/text/format';
import { paragraphs } from '../../core/text/markdown';
import { oneLine, plain } from '../../core/text/plain';
import { resumeFix, startFix, undoFix } from '../../core/verify/finding-actions';
import { diffReply, writtenReply } from '../edit-replies';
import { checked, runOptionsOf, withAgentFlags, type AgentFlags } from '../options';
import { answerWith, colorsFor, currentRepository, EXIT, styleFor, type Reply } from '../reply';
import type { Resumer } from '../resumer';
import { inTerminal } from '../terminal-host';
import { wrapFor } from '../wrapping';

export interface TestFlags {
  test?: string | false;
}

interface Flags extends AgentFlags, TestFlags {
  yes?: boolean;
  tier?: Tier;
  commit?: boolean;
  terminal?: boolean;
  undo?: string | true;
  diff?: string | true;
  apply?: string | true;
}

export function withTestFlags(command: Command): Command {
  return command
    .option(
      '--test <command>',
      'what tests each fix (default: fix.test in plumbline.yml, else detected)',
      checked(commandSchema),
    )
    .option('--no-test', 'test no fix');
}

export function addFix(program: Command): void {
  const command = program
    .command('fix')
    .description('have an agent fix findings; each fix is tested and checked, or else undone')
    .argument('[finding...]', 'their ids (default: every open finding)')
    .addOption(new Option('--tier <tier>', 'only the open findings of this tier').choices(TIERS))
    .option('-y, --yes', 'ask nothing, and keep the edits')
    .option('--commit', 'commit the edits, if their files hold no other uncommitted work')
    .option('--terminal', 'hand the findings to interactive Claude instead')
    .addOption(
      new Option('--undo [run]', 'take back the edits of the latest fix, or of this run').conflicts([
        'commit',
        'terminal',
      ]),
    )
    .addOption(
      new Option('--diff [run]', 'show the edit that a fix left out of your files').conflicts([
        'commit',
        'terminal',
        'undo',
      ]),
    )
    .addOption(
      new Option('--apply [run]', 'apply that edit, untested').conflicts(['commit', 'terminal', 'undo', 'diff']),
    );
  answerWith(withAgentFlags(withTestFlags(command)), fix);
}

export const fixResumer: Resumer = async (root, record, host, flags) =>
  conclude(root, await resumeFix(root, record, host, runOptionsOf(flags)), host, flags);

async function fix(given: string[], flags: Flags): Promise<Reply> {
  const root = await currentRepository();
  const ids = flags.tier
    ? (await findingsToFix(root, given)).flatMap(({ id, tier }) => (tier === flags.tier ? id : []))
    : given;
  if (flags.tier && !ids.length) throw new InputError(`There is no open finding of the tier ${flags.tier}.`);
  if (flags.undo && ids.length) throw new InputError('--undo takes back a whole fix. Give it no finding.');
  if (flags.undo) return undo(root, await findFix(root, flags.undo === true ? undefined : flags.undo));
  const named = flags.diff ?? flags.apply;
  if (named) {
    const left = await findUnapplied(root, named === true ? undefined : named);
    return flags.diff ? diffReply(root, [left.unapplied]) : writtenReply('Applied', await applyUnapplied(root, left));
  }
  return inTerminal(flags.verbose, async (host) => {
    if (flags.terminal && !host.ask) throw new InputError('--terminal needs a terminal.');
    if (!given.length && !flags.yes && host.ask) {
      const message = `Fix ${count((await findingsToFix(root, ids)).length, 'open finding')}? The agent edits your files.`;
      if ((await host.ask({ message, choices: [{ label: 'Yes' }] })) === undefined)
        throw new InputError('Nothing was done.');
    }
    const handed = flags.terminal ? await handOverFix(root, ids, host) : undefined;
    // With --json, stdout is kept for the result.
    if (handed)
      await once(
        spawn(handed.command, handed.args, {
          cwd: root,
          env: handed.env,
          stdio: ['inherit', process.stderr, 'inherit'],
        }),
        'close',
      );
    const request = { ids: handed?.ids ?? ids, test: flags.test, handedOver: handed?.handedOver };
    return conclude(root, await startFix(root, request, host, runOptionsOf(flags)), host, flags);
  });
}

/** Shows the edits, and keeps, undoes or commits them. */
async function conclude(root: string, result: FixResult, host: Host, { yes, commit }: Flags): Promise<Reply> {
  const { fix: record } = result;
  const isDecidable = record.edits.length > 0 && result.outcome !== 'incomplete';
  const asks = isDecidable && !yes && !commit && host.ask;
  if (asks) {
    console.error(`\n${await listEdits(root, record.edits, colorsFor(process.stderr))}\n`);
    const chosen = await asks({
      message: `${describeFix(result.findings)}.`,
      choices: [{ label: 'Keep the edits' }, { label: 'Undo them' }],
    });
    if (chosen === 1) {
      await undoFix(root, record);
      result = {
        ...result,
        outcome: 'failed',
        findings: await todaysFindings(
          root,
          result.findings.map(({ id }) => id),
        ),
      };
    } else await keepFix(root, record);
  }
  const committed =
    commit && isDecidable
      ? await commitFix(root, record, host.env).catch((error: unknown) => ({ refusal: messageOf(error) }))
      : undefined;
  return fixReply(root, result, { withDiff: !asks, committed });
}

async function fixReply(
  root: string,
  { outcome: own, record, fix: fixRecord, findings }: FixResult,
  { withDiff, committed }: { withDiff: boolean; committed?: string | { refusal: string } },
): Promise<Reply> {
  const style = styleFor(root);
  const { colors } = style;
  // A script that asked for a commit must not take its absence for success.
  const reasons = [...record.reasons, ...(typeof committed === 'object' ? [committed.refusal] : [])];
  const outcome = reasons.length ? 'incomplete' : own;
  const color = { passed: colors.green, failed: colors.red, incomplete: colors.yellow }[outcome];
  const ending = [
    colors.bold(color(fixRecord.decision === 'undone' ? 'Undid the edits.' : `${describeFix(findings)}.`)),
    ...whyLeft(fixRecord, findings),
    ...[...record.warnings, ...reasons].map((line) => colors.yellow(plain(line))),
    own === 'incomplete' && 'Go on with "plumbline resume".',
    typeof committed === 'string' ? `Committed: ${committed}` : undoHint(fixRecord),
    ...findings.flatMap((finding) =>
      finding.status === 'fixed' && isProved(finding)
        ? oneLine(`To keep its test, ${finding.stored.proof!.test!.file}: plumbline prove ${finding.id} --add`)
        : [],
    ),
    fixRecord.unapplied &&
      `An edit to ${oneLine(fixRecord.unapplied.files.join(', '))} is not in your files. See it with "plumbline fix --diff", and apply it with "plumbline fix --apply".`,
    colors.dim(`${describeSpend(record.spend)}.`),
  ];
  const { id: run, warnings, spend: usage, steps } = record;
  return {
    code: EXIT[outcome],
    text: `\n${paragraphs(
      withDiff && (await listEdits(root, fixRecord.edits, colors)),
      wrapFor(process.stdout, paragraphs(listFindings(findings, style), ending.filter(Boolean).join('\n'))),
    )}`,
    json: { outcome, run, findings: findings.map(toJson), ...fixJson(fixRecord), reasons, warnings, usage, steps },
  };
}

export function fixJson(record: FixRecord): object {
  return {
    files: editedFiles(record),
    batches: record.batches.map(({ file, findings, attempts }) => ({ file, findings, attempts })),
    decision: record.decision ?? null,
    unapplied: record.unapplied?.files ?? [],
  };
}

export function undoHint(record: FixRecord): string | false {
  return (
    record.edits.length > 0 &&
    record.decision !== 'undone' &&
    'The edits are in your files, uncommitted. To take them back: plumbline fix --undo'
  );
}

async function undo(root: string, record: FixRecord): Promise<Reply> {
  const { text, json } = writtenReply('Undid', await undoFix(root, record));
  const findings = (await todaysFindings(root, findingIdsOf(record))).map(toJson);
  return { text, json: { outcome: 'passed', findings, ...json } };
}
