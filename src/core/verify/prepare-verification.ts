import { randomBytes, randomUUID } from 'node:crypto';
import path from 'node:path';
import { readConfigAt } from '../config/config';
import { InputError } from '../errors';
import type { Range } from '../git/change';
import { gitRecords } from '../git/git';
import { currentBranch, findTree } from '../git/history';
import { editBetween } from '../git/objects';
import { resolveRange, type Scope } from '../git/scope';
import { isOwnFile } from '../git/skip-rules';
import { snapshotSource } from '../git/source';
import { currentEcwSession } from '../knowledge/ecw-session';
import { isRiskGuessed } from '../plan/plan';
import { chooseTests } from '../project-tests/suites';
import { describeNote, readPurpose } from '../review/purpose';
import { relativeTo } from '../store/paths';
import { refuseForeignState } from '../store/state';
import { capitalize, formatStamp } from '../text/format';
import { paragraphs } from '../text/markdown';
import { readPlanToVerify } from './plan-to-verify';
import { gatherRequirements, planOfChange, type StatingText } from './requirement-sources';
import { withIds } from './requirements';
import { ROUNDS_AT } from './rounds';
import { listVerifications, type Verification } from './verification';
import { readVerificationView } from './verification-view';
import type { VerifyChoices, VerifyInput } from './verify-input';

const SILENCE_SECONDS = 180;

export interface VerifyRequest extends VerifyChoices {
  /** Without one: a given plan's change since its checkpoint, else the uncommitted work, else the branch. */
  scope?: Scope;
  /** Requirements that are in no file, such as a pull request's description and its issues. */
  texts?: StatingText[];
  /** Have an agent fix what must be fixed, and check again, until it converges. */
  fix?: boolean;
  test?: string | false;
  /** Look at everything again, whatever earlier passes covered. */
  full?: boolean;
  /** The user's own instruction for this run. */
  note?: string;
  /** Allowed at P2. */
  skip?: boolean;
  /** The id of the verification to go on with. */
  continues?: string;
}

/** Works out what a verification holds the code to, without calling an agent or writing a file. */
export async function prepareVerification(
  root: string,
  request: VerifyRequest,
): Promise<VerifyInput & { snapshot: string }> {
  const revision = request.scope?.kind === 'revision' ? request.scope.revision : undefined;
  if (revision && request.fix)
    throw new InputError('--fix edits your working tree, so check the pull request out first.');
  const [config, branch = null, all, session] = await Promise.all([
    readConfigAt(root, revision?.settingsAt),
    revision?.key ?? currentBranch(root),
    listVerifications(root),
    // The user's own work has nothing to say about a pull request.
    revision ? undefined : currentEcwSession(root),
  ]);
  const onBranch = all.filter((each) => each.branch === branch);
  const usual = await resolveRange(
    root,
    request.scope ?? { kind: 'default', base: config.review.base, exclude: config.review.exclude },
  );
  const tracked = revision ? gitRecords(root, ['ls-files', '-z']) : snapshotSource(root, usual.to).list();
  await refuseForeignState(root, await tracked);

  const given = choicesOf(root, request);
  const unfinished = await continued(root, request, given, request.continues ? all : onBranch, usual);
  // To name a risk is to ask for its rounds.
  const chosen = { ...unfinished?.choices, ...(given.depth && { rounds: undefined }), ...given };
  const isNamed = chosen.requirementsFile ?? chosen.text ?? chosen.plan;
  const planName = revision
    ? undefined
    : (chosen.plan ?? (await planOfChange(root, usual, isNamed === undefined ? session : undefined)));
  const plan = planName === undefined ? undefined : await readPlanToVerify(root, planName);
  const choices = { ...chosen, plan: plan?.planned.source };
  const asked = await gatherRequirements(root, choices, plan, session, request.texts);
  // A guessed risk shortens nothing, unless the user asks to skip.
  const rated = isRiskGuessed(plan?.saved?.own) && !request.skip ? undefined : asked.risk;
  const depth = choices.depth ?? rated ?? 'P0';
  if (request.skip && depth !== 'P2' && depth !== 'P3')
    throw new InputError(
      `Only a change of risk P2 or P3 may skip verification, and this one is ${depth === 'bug' ? 'a bug fix' : depth}.`,
    );

  let range = usual;
  if (!request.scope && chosen.plan && plan?.checkpoint && (await findTree(root, plan.checkpoint)))
    range = await resolveRange(root, {
      kind: 'since',
      tree: plan.checkpoint,
      label: `the changes for “${plan.planned.title}”`,
    });
  const candidate = unfinished ?? onBranch.find((each) => isSameSource(each.choices, choices));
  const isOn =
    candidate &&
    (candidate.from === range.from || (!request.scope && (await wasOnlyCommitted(root, candidate, range))));
  const earlier = isOn ? candidate : undefined;
  if (!earlier && !range.changes.some(({ file }) => !isOwnFile(file)))
    throw new InputError(
      `Nothing to verify: there are no changes in ${request.scope || range !== usual ? range.label : 'the working tree or the branch'}. To verify commits, give --base REF.`,
    );

  const { from, label } = earlier && earlier.from !== range.from ? earlier : range;
  return {
    id: earlier?.id ?? `${formatStamp(new Date())}-${randomBytes(2).toString('hex')}`,
    title: asked.title ?? capitalize(label),
    snapshot: range.to,
    ...{ choices, branch, from, label, depth },
    rounds: choices.rounds ?? ROUNDS_AT[depth],
    requirements: withIds(asked.requirements, new Map(Object.entries(earlier?.ids ?? {}))),
    leftOut: asked.leftOut,
    sources: asked.sources,
    plan: plan?.planned,
    exclude: config.review.exclude ?? [],
    silenceMs: (config.verify.silenceSeconds ?? SILENCE_SECONDS) * 1000,
    skip: request.skip ?? false,
    revision,
    purpose: paragraphs(await readPurpose(root, range), describeNote(request.note)),
    warnings: from === range.from ? range.warnings : undefined,
    salt: request.full ? randomUUID() : undefined,
    fix: request.fix ? { tests: await chooseTests(root, request.test) } : undefined,
  };
}

function choicesOf(root: string, { requirementsFile, text, plan, depth, rounds }: VerifyRequest): VerifyChoices {
  const shown = requirementsFile && (relativeTo(root, requirementsFile) ?? path.resolve(root, requirementsFile));
  const given = Object.entries({ requirementsFile: shown, text, plan, depth, rounds });
  return Object.fromEntries(given.filter(([, value]) => value !== undefined));
}

/** Asked for nothing in particular, the user means the verification of this change that has yet to pass. */
async function continued(
  root: string,
  { continues, scope }: VerifyRequest,
  given: VerifyChoices,
  all: Verification[],
  range: Range,
): Promise<Verification | undefined> {
  const named = all.find(({ id }) => id === continues);
  if (named?.revision)
    throw new InputError(`This verification is of ${named.revision.label}. Go on with it by "plumbline verify --pr".`);
  if (continues) return named;
  const [latest] = all;
  if (!latest || (given.requirementsFile ?? given.text ?? given.plan) !== undefined) return undefined;
  const isSameChange = latest.from === range.from || (!scope && (await wasOnlyCommitted(root, latest, range)));
  const isUntouched = latest.passes.at(-1)?.snapshot === range.to;
  if (!latest.passes.length || latest.skipped || !(isSameChange || isUntouched)) return undefined;
  return isUntouched || (await readVerificationView(snapshotSource(root, range.to), latest)).outcome !== 'passed'
    ? latest
    : undefined;
}

function isSameSource(a: VerifyChoices, b: VerifyChoices): boolean {
  const sourceOf = ({ requirementsFile, text, plan, depth }: VerifyChoices): string =>
    JSON.stringify([requirementsFile, text, plan, depth === 'bug']);
  return sourceOf(a) === sourceOf(b);
}

/** Committing the work that has yet to pass moves HEAD, but must not take that work out of the verification. */
async function wasOnlyCommitted(root: string, earlier: Verification, range: Range): Promise<boolean> {
  if (!earlier.passes.length || !(await findTree(root, earlier.from))) return false;
  const { files } = await editBetween(root, earlier.from, range.from);
  if (!files.some((file) => earlier.files.includes(file))) return false;
  const { outcome, mustFix } = await readVerificationView(snapshotSource(root, range.to), earlier);
  return outcome === 'failed' || mustFix.length > 0;
}
