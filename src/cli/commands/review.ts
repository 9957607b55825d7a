import path from 'node:path';
import { Option, type Command } from 'commander';
import { DIMENSIONS, reviewSettingsSchema, type ReviewSettings } from '../../core/config/review-settings';
import { InputError, messageOf } from '../../core/errors';
import { toJson } from '../../core/findings/exchange/export';
import { revisionOfCommit, revisionOfRange } from '../../core/git/revision';
import { snapshotWorkingTree } from '../../core/git/snapshot';
import { proveAfterReview } from '../../core/prove/after-review';
import { requireWayToAgree } from '../../core/prove/consent';
import { draftReview } from '../../core/pull-requests/draft-review';
import { describePosting, postReview } from '../../core/pull-requests/post-review';
import { reviewRequestFor } from '../../core/pull-requests/requests';
import { prepareReview, type ReviewRequest } from '../../core/review/prepare-review';
import type { ReviewResult } from '../../core/review/result';
import { startReview } from '../../core/review/review';
import { estimate, sentFiles, type ReviewInput } from '../../core/review/review-input';
import { MAX_SHARDS, shardSchema, type Shard } from '../../core/review/shards/partition';
import { shardJson } from '../../core/review/shards/result';
import { listDryRun, listResult } from '../../core/review/terminal-output';
import { giveHeadStart } from '../../core/runs/agent-precheck';
import type { Host } from '../../core/runs/host';
import { NO_SPEND } from '../../core/runs/usage';
import { relativeTo } from '../../core/store/paths';
import { oneLine, plain } from '../../core/text/plain';
import { checked, commaList, numberOrNaN, runOptionsOf, withAgentFlags, type AgentFlags } from '../options';
import { answerWith, currentRepository, EXIT, styleFor, type Reply } from '../reply';
import { withSarif, withSarifFlag, type SarifFlags } from '../sarif-file';
import { inTerminal } from '../terminal-host';
import { wrapFor } from '../wrapping';
import { addJoin } from './join';

interface Flags extends AgentFlags, ReviewSettings, SarifFlags {
  staged?: boolean;
  uncommitted?: boolean;
  files?: string[];
  quick?: boolean;
  commit?: string;
  range?: string;
  pr?: string;
  post?: boolean;
  prove?: boolean;
  yes?: boolean;
  note?: string;
  full?: boolean;
  shard?: Shard;
  allowEmpty?: boolean;
  dryRun?: boolean;
}

const OF_WORKING_TREE = ['base', 'staged', 'uncommitted'];

const EXAMPLES = `
Examples:
  plumbline review                           uncommitted work, else the branch
  plumbline review --base main --quick       a branch, in one call
  plumbline review --pr 12 --post            a pull request, with comments on it
  plumbline review --files src/auth          whole files, changed or not
  plumbline review --staged --fail-on high   as a pre-commit check`;

export function addReview(program: Command): void {
  const { dimensions, depth, maxIterations, failOn } = reviewSettingsSchema.shape;
  const command = program
    .command('review')
    .description('review a change')
    .argument('[session]', 'review the change of this workflow session, and keep the results there')
    .option('--base <ref>', 'everything since the merge base with this ref')
    .addOption(new Option('--staged', 'only what is staged').conflicts(['base', 'uncommitted']))
    .addOption(new Option('--uncommitted', 'only uncommitted work, even when there is none').conflicts('base'))
    .addOption(new Option('--commit <ref>', 'one commit').conflicts([...OF_WORKING_TREE, 'range', 'pr']))
    .addOption(new Option('--range <a..b>', 'the commits that b has and a lacks').conflicts([...OF_WORKING_TREE, 'pr']))
    .addOption(new Option('--pr <number>', 'a pull request on GitHub, by number or URL').conflicts(OF_WORKING_TREE))
    .addOption(new Option('--post', 'post the result on that pull request, through gh').conflicts(['dryRun', 'shard']))
    .option('--prove', 'then put the findings about behaviour to a test')
    .option('-y, --yes', "with --prove: run the agent's tests without asking")
    .option('--files <glob...>', 'these files whole; with another scope, only its changes to them')
    .option('--dimensions <a,b>', `from ${DIMENSIONS.join(', ')} (default: all)`, checked(dimensions, commaList))
    .option('--depth <depth>', 'thorough: seven reviewers (default); quick: one; auto: by size', checked(depth))
    .addOption(new Option('--quick', 'the same as --depth quick').conflicts('depth'))
    .option('--note <text>', 'your own instruction for this run')
    .option(
      '--max-iterations <n>',
      'rounds of deep dives; 0 skips them (default: 3)',
      checked(maxIterations, numberOrNaN, 'expected a whole number from 0 to 10'),
    )
    .option(
      '--fail-on <severity>',
      'critical, high, medium, low or never (default: any critical, or over 5 high)',
      checked(failOn),
    )
    .option('--challenge', 'have a lead reviewer check, join and rank the findings (the default)')
    .option('--no-challenge', 'skip the challenge')
    .option('--second-opinion', 'give the challenge to another agent than the one that reported')
    .option('--full', 'send everything again, also what an earlier review covered')
    .option(
      '--shard <i/n>',
      'review the i-th of n even parts of the change; see "plumbline join"',
      checked(shardSchema, shardOf, `expected i/n, such as 2/4, with i from 1 to n and n at most ${MAX_SHARDS}`),
    )
    .option('--allow-empty', 'pass when the change has no file to review')
    .option('--dry-run', 'show the files and the number of calls, and call no agent')
    .addHelpText('after', EXAMPLES);
  answerWith(withAgentFlags(withSarifFlag(command)), review);
  addJoin(program);
}

function shardOf(text: string): Shard {
  const [, index, count] = /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(text) ?? [];
  return { index: Number(index), count: Number(count) };
}

async function review(session: string | undefined, flags: Flags): Promise<Reply> {
  const root = await currentRepository();
  return inTerminal(flags.verbose, async (host) => {
    if (flags.post && flags.pr === undefined) throw new InputError('--post needs --pr.');
    if (flags.prove && !flags.dryRun) await requireWayToAgree(root, host, flags.yes);
    const options = runOptionsOf(flags);
    if (!flags.dryRun) giveHeadStart(root, host, options, 'analysis');
    const request = { ...requestOf(root, session, flags), ...(await requestForCommits(root, flags, host)) };
    const input = await prepareReview(root, request, host.ask);
    if (flags.dryRun) return dryRunReply(input);
    if (flags.prove && input.revision && (await snapshotWorkingTree(root)).tree !== input.to)
      throw new InputError(
        `--prove runs tests on your working tree. Check out ${oneLine(input.revision.label)} first.`,
      );
    const reviewed = await startReview(root, input, host, options);
    const result = flags.prove ? await proveAfterReview(root, reviewed, !!flags.yes, host) : reviewed;
    const reply = await withSarif(flags, result.findings, reviewReply(root, result));
    return flags.post && !host.signal.aborted ? withPosting(root, result, host, reply) : reply;
  });
}

async function requestForCommits(
  root: string,
  { commit, range, pr, dryRun }: Flags,
  host: Host,
): Promise<ReviewRequest> {
  if (pr !== undefined) return reviewRequestFor(root, pr, host, { isDryRun: dryRun });
  if (commit !== undefined) return { scope: { kind: 'revision', revision: await revisionOfCommit(root, commit) } };
  return range === undefined ? {} : { scope: { kind: 'revision', revision: await revisionOfRange(root, range) } };
}

/** A review that could not be posted is still shown, and is incomplete. */
async function withPosting(root: string, result: ReviewResult, host: Host, reply: Reply): Promise<Reply> {
  try {
    const posted = await postReview(root, await draftReview(root, result, host), host);
    return {
      ...reply,
      text: `${reply.text}\n${wrapFor(process.stdout, plain(describePosting(posted)))}\n${plain(result.input.pullRequest!.url)}`,
      json: { ...reply.json, posted },
    };
  } catch (error) {
    const reason = `The review was not posted in full. ${messageOf(error)}`;
    return {
      code: EXIT.incomplete,
      text: `${reply.text}\n${plain(reason)}`,
      json: { ...reply.json, outcome: 'incomplete', reasons: [...result.record.reasons, reason] },
    };
  }
}

function requestOf(root: string, session: string | undefined, flags: Flags): ReviewRequest {
  const { quick, full, shard, allowEmpty, dimensions, maxIterations, failOn, challenge, secondOpinion } = flags;
  const paths = flags.files?.map((entry) => {
    const inside = relativeTo(root, path.resolve(entry));
    if (inside === undefined) throw new InputError(`${entry} is outside the repository.`);
    // A glob with no slash reaches into every folder below the current one, as it does at the root.
    return entry.includes('*') && !/[/\\]/.test(entry) ? inside.replace(/\/(?=[^/]*$)/, '/**/') : inside;
  });
  return {
    scope: scopeOf(session, flags),
    session,
    paths,
    quick,
    full,
    shard,
    allowEmpty,
    note: flags.note,
    settings: { depth: flags.depth, dimensions, maxIterations, failOn, challenge, secondOpinion },
  };
}

function scopeOf(session: string | undefined, { base, staged, uncommitted, files }: Flags): ReviewRequest['scope'] {
  if (base !== undefined) return { kind: 'base', ref: base };
  if (staged || uncommitted) return { kind: staged ? 'staged' : 'uncommitted' };
  return files && session === undefined ? { kind: 'whole-files' } : undefined;
}

function scopeJson(input: ReviewInput): object {
  return {
    session: input.session?.id ?? null,
    scope: { label: input.label, from: input.from, to: input.to },
    dimensions: input.dimensions,
    depth: input.quick ? 'quick' : 'thorough',
    rules: input.rules ?? [],
    estimate: estimate(input),
  };
}

// Nothing was reviewed, so the outcome must not read as a pass.
function dryRunReply(input: ReviewInput): Reply {
  const sent = sentFiles(input);
  const coverage = {
    reviewed: [...sent],
    unchanged: input.files.flatMap(({ file }) => (sent.has(file) ? [] : [file])),
    skipped: input.skipped,
    failed: [],
  };
  return {
    text: wrapFor(process.stdout, listDryRun(input)),
    json: {
      outcome: 'dry-run',
      ...scopeJson(input),
      findings: [],
      coverage,
      usage: NO_SPEND,
      warnings: input.warnings,
    },
  };
}

export function reviewReply(root: string, result: ReviewResult): Reply {
  const { outcome, record, input, findings, coverage, gate, comparison, aggregate, folder } = result;
  const { id, reasons, warnings, spend, steps, durationMs } = record;
  // "plumbline findings" lists those of the working tree.
  const style = { ...styleFor(root), ...(input.revision && { minorHint: '--json lists them.' }) };
  return {
    code: EXIT[outcome],
    text: wrapFor(process.stdout, `\n${listResult(result, style, 'Go on with "plumbline resume".')}`),
    json: {
      outcome,
      run: id,
      ...scopeJson(input),
      reasons,
      warnings,
      gate,
      findings: findings.map(toJson),
      comparison,
      aggregate,
      coverage,
      usage: spend,
      durationMs,
      steps,
      folder,
      shard: shardJson(result),
    },
  };
}
