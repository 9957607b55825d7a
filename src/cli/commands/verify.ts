import { existsSync } from 'node:fs';
import path from 'node:path';
import { Argument, Option, type Command } from 'commander';
import * as z from 'zod';
import { verifyRequestFor } from '../../core/pull-requests/requests';
import { giveHeadStart } from '../../core/runs/agent-precheck';
import { paragraphs } from '../../core/text/markdown';
import type { VerifyRequest } from '../../core/verify/prepare-verification';
import { DEPTHS, type Depth, type Round } from '../../core/verify/rounds';
import { rule } from '../../core/verify/rulings';
import { listMatrix, listVerdict } from '../../core/verify/terminal-output';
import { resumeVerification, startVerification } from '../../core/verify/verify';
import { roundSchema } from '../../core/verify/verify-input';
import { checked, commaList, numberOrNaN, runOptionsOf, withAgentFlags, type AgentFlags } from '../options';
import { answerWith, currentRepository, styleFor, type Reply } from '../reply';
import type { Resumer } from '../resumer';
import { inTerminal } from '../terminal-host';
import { wrapFor } from '../wrapping';
import { withTestFlags, type TestFlags } from './fix';
import { verificationJson, verifyReply } from './verify-reply';

interface Flags extends AgentFlags, TestFlags, Pick<VerifyRequest, 'text' | 'note' | 'plan' | 'fix' | 'full' | 'skip'> {
  requirements?: string;
  risk?: Depth;
  rounds?: Round[];
  base?: string;
  pr?: string;
}

const EXAMPLES = `
With no requirements or plan named, it goes on with this change's verification
if that has yet to pass. Otherwise it takes the plan that was carried out, and
the collab report.

Examples:
  plumbline verify --requirements docs/refunds.md
  plumbline verify --text "A refund is 85% of the total." --fix
  plumbline verify --risk bug --requirements report.md --base main`;

export function addVerify(program: Command): void {
  const depthOf = (text: string): unknown => DEPTHS.find((depth) => depth.toLowerCase() === text.trim().toLowerCase());
  const command = program
    .command('verify')
    .description('check that a change does what was asked, no less and no more')
    .option(
      '--requirements <file>',
      'what was asked: a file, or a spec-kit, OpenSpec or Kiro folder; with --risk bug, the report',
    )
    .option('--text <text>', 'the same, typed')
    .option('--plan <plan>', 'the plan that was carried out: its folder, a plan.json, or a Markdown file')
    .option(
      '--risk <risk>',
      'P0 runs all four rounds, P1 three, P2 one, P3 none; bug checks a bug fix (default: as rated, else P0)',
      checked(z.enum(DEPTHS), depthOf, `expected one of ${DEPTHS.join(', ')}`),
    )
    .option(
      '--rounds <a,b>',
      'these rounds, whatever the risk',
      checked(z.array(roundSchema).min(1), (text) => commaList(text).map(numberOrNaN), 'expected numbers from 1 to 4'),
    )
    .option('--note <text>', 'your own instruction for this run')
    .option('--base <ref>', 'everything since the merge base with this ref')
    .addOption(
      new Option('--pr <number>', 'a pull request, against its description and the issues that it closes').conflicts([
        'base',
        'fix',
        'text',
        'plan',
      ]),
    )
    .option('--fix', 'have an agent fix each must-fix, and check again until none is left')
    .option('--full', 'look at everything again, also what an earlier pass covered')
    .addOption(new Option('--skip', 'record that this P2 change goes unverified').conflicts(['fix', 'full', 'rounds']))
    .addHelpText('after', EXAMPLES);
  answerWith(withAgentFlags(withTestFlags(command)), verify);
  answerWith(
    program
      .command('rule')
      .description('rule on requirements that no agent could judge, and on unrequested changes')
      .addArgument(
        new Argument('<ruling>', 'accept: it is met, or may stay; reject: it must be fixed').choices([
          'accept',
          'reject',
        ]),
      )
      .argument('<id...>', 'such as R3 or U1, from the latest verification')
      .option('--reason <text>', 'why, for the report'),
    ruleOn,
  );
}

export const verifyResumer: Resumer = async (root, record, host, flags) =>
  verifyReply(root, await resumeVerification(root, record, host, runOptionsOf(flags)));

async function verify(flags: Flags): Promise<Reply> {
  const root = await currentRepository();
  const { requirements, text, plan, risk, rounds, base, fix, full, skip, test } = flags;
  const request: VerifyRequest = {
    requirementsFile: requirements === undefined ? undefined : path.resolve(requirements),
    plan: plan && existsSync(plan) ? path.resolve(plan) : plan,
    depth: risk,
    scope: base === undefined ? undefined : { kind: 'base', ref: base },
    note: flags.note,
    ...{ text, rounds, fix, full, skip, test },
  };
  return inTerminal(flags.verbose, async (host) => {
    if (risk !== 'P3' && !skip) giveHeadStart(root, host, runOptionsOf(flags), 'verification');
    const ofPullRequest = flags.pr === undefined ? {} : await verifyRequestFor(root, flags.pr, host);
    return verifyReply(
      root,
      await startVerification(root, { ...request, ...ofPullRequest }, host, runOptionsOf(flags)),
    );
  });
}

async function ruleOn(ruling: string, ids: string[], { reason = '' }: { reason?: string }): Promise<Reply> {
  const root = await currentRepository();
  const view = await rule(root, { ids, isAccepted: ruling === 'accept', reason });
  const style = styleFor(root);
  return {
    text: wrapFor(process.stdout, paragraphs(listMatrix(view, style), listVerdict(view, style))),
    json: verificationJson(view),
  };
}
