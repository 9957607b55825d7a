import { randomUUID } from 'node:crypto';
import { groupBy, sum, unique } from '../collections';
import { readConfigAt } from '../config/config';
import { DIMENSIONS, type ReviewSettings } from '../config/review-settings';
import { readChange, type Change } from '../git/change';
import { gitRecords } from '../git/git';
import { currentBranch } from '../git/history';
import { numberedDiff } from '../git/numbered-diff';
import { resolveRange, type Scope } from '../git/scope';
import { SKIP_REASONS } from '../git/skip-rules';
import { snapshotSource } from '../git/source';
import type { PullRequest } from '../github/pull-request';
import type { Host } from '../runs/host';
import { readingContext, readProjectContext, type ProjectContext } from '../runs/project-context';
import { CONFIG_FILE } from '../store/paths';
import { refuseForeignState } from '../store/state';
import { splitLines, type LineRange } from '../text/lines';
import { paragraphs } from '../text/markdown';
import { bundle } from './bundles';
import { describeChange, reviewContext, type Surroundings } from './context';
import { readEarlierReviews } from './earlier-reviews';
import { NothingToReview, whyNothingToReview } from './empty-change';
import { assignPieces, type ReviewAssignment } from './pieces';
import { describeNote, readPurpose } from './purpose';
import type { Bundle, ReviewInput } from './review-input';
import { chooseReviewSession } from './review-session';
import type { Shard } from './shards/partition';
import { shareOf } from './shards/share';

const DEFAULT_ITERATIONS = 3;
/** Up to this many changed lines, one reviewer found about as much as seven. See docs/benchmarks.md. */
const SMALL_CHANGE_LINES = 500;

export interface ReviewRequest {
  /** Without one: the named session's change, else the uncommitted work, else the branch. */
  scope?: Exclude<Scope, { kind: 'default' | 'session' }>;
  session?: string;
  /** Files, folders or globs that narrow the scope. */
  paths?: string[];
  quick?: boolean;
  /** Send everything, also what an earlier review has covered. */
  full?: boolean;
  /** What the change is meant to do. */
  intent?: string;
  /** With a scope that is its revision. */
  pullRequest?: PullRequest;
  /** Only these lines of the one file in `paths`. */
  selection?: LineRange;
  /** The user's own instruction for this run. */
  note?: string;
  /** Review only this part of the change. */
  shard?: Shard;
  /** A change with no file to review passes, where it would be refused. */
  allowEmpty?: boolean;
  settings?: ReviewSettings;
}

/** Works out what a review would send, without calling an agent or writing a file. */
export async function prepareReview(root: string, request: ReviewRequest, ask?: Host['ask']): Promise<ReviewInput> {
  const revision = request.scope?.kind === 'revision' ? request.scope.revision : undefined;
  const [config, session, branch = null] = await Promise.all([
    readConfigAt(root, revision?.settingsAt),
    chooseReviewSession(root, request.session, ask),
    revision?.key ?? currentBranch(root),
  ]);
  const given = Object.entries(request.settings ?? {}).filter(([, value]) => value !== undefined);
  const settings: ReviewSettings = { ...config.review, ...Object.fromEntries(given) };
  const scope =
    request.scope ??
    (session && request.session
      ? { kind: 'session', session }
      : { kind: 'default', base: settings.base, exclude: settings.exclude });
  const range = await resolveRange(root, scope, request.paths);
  const source = snapshotSource(root, range.to);
  const [change] = await Promise.all([
    readChange(root, range, settings.exclude),
    (revision ? gitRecords(root, ['ls-files', '-z']) : source.list()).then((tracked) =>
      refuseForeignState(root, tracked),
    ),
  ]);
  if (!change.files.length && !request.allowEmpty)
    throw new NothingToReview([whyNothingToReview(range, change, scope), ...change.warnings].join('\n'));

  const dimensions = DIMENSIONS.filter((dimension) => settings.dimensions?.includes(dimension) ?? true);

  const whole = change.files.map((file) => ({
    ...file,
    diff: numberedDiff(
      request.selection ? withoutLines(file.newText, request.selection) : file.oldText,
      file.newText,
      file.file,
    ),
  }));
  const isSmall = sum(whole, ({ diff }) => diff.changedLines) <= SMALL_CHANGE_LINES;
  const quick = request.quick ?? (settings.depth === 'quick' || (settings.depth === 'auto' && isSmall));
  const { selection } = request;
  const note = describeNote(
    paragraphs(
      request.note,
      selection &&
        `Review only lines ${selection.start} to ${selection.end}. They count as the change, also if they are old.`,
    ),
  );
  const shard = request.shard && shareOf(request.shard, whole, [dimensions, quick, settings.failOn]);
  const elsewhere = new Set(shard?.files.filter((_, i) => i + 1 !== shard.index).flat());
  const files = whole.filter(({ file }) => !elsewhere.has(file));
  const names = files.map(({ file }) => file);
  const touched = range.changes.flatMap(({ file, renamedFrom }) => [file, renamedFrom ?? file]);
  // A change must not rewrite the rules that it is judged by.
  const rulesAt = range.settingsAt ?? (range.commits ? range.from : undefined);
  const [project, purpose, earlier] = await Promise.all([
    readProjectContext(root, unique(touched), rulesAt),
    readPurpose(root, range, {
      session: revision ? undefined : session,
      intent: request.intent ?? request.pullRequest?.description,
    }),
    readEarlierReviews(source, {
      files,
      dimensions,
      session: session?.id,
      branch: revision?.key,
      staged: scope.kind === 'staged',
      narrowed: !!request.paths?.length || !!shard,
      full: request.full ?? false,
    }),
  ]);
  // No earlier review had this note.
  const reviewed = note ? new Map() : earlier.reviewed;
  const assignments = await assignPieces(root, files, reviewed, { dimensions, quick, branch });
  const sent = unique(assignments.flatMap(({ pieces }) => pieces.map(({ file }) => file)));

  return {
    revision,
    pullRequest: request.pullRequest,
    isPartial: selection && true,
    label: selection
      ? `${selection.start === selection.end ? 'line' : `lines ${selection.start} to`} ${selection.end} of ${names[0]}`
      : shard
        ? `${range.label}, shard ${shard.index} of ${shard.count}`
        : range.label,
    from: range.from,
    to: range.to,
    branch,
    session: session && { id: session.id, folder: session.folder },
    dimensions,
    quick,
    maxIterations: settings.maxIterations ?? DEFAULT_ITERATIONS,
    failOn: settings.failOn,
    challenge: settings.challenge ?? true,
    secondOpinion: settings.secondOpinion ?? false,
    salt: request.full ? randomUUID() : undefined,
    shard,
    files: files.map(({ file, before, after, diff }) => ({
      file,
      before: before?.blob ?? null,
      after: after?.blob ?? null,
      changed: diff.changed,
      changedLines: diff.changedLines,
    })),
    skipped: change.skipped
      .filter(({ file, reason }) => reason !== SKIP_REASONS.own || file === CONFIG_FILE)
      .concat(ownFiles(change)),
    bundles: bundlesOf(assignments, {
      project: project.text,
      skipped: change.skipped,
      dismissed: earlier.dismissed,
      sent: [...sent, ...elsewhere],
      unchanged: names.length - sent.length,
      wholeFiles: scope.kind === 'whole-files' && !selection,
    }),
    purpose,
    note,
    rules: project.rules,
    judgingContext: readingContext(project.text),
    known: earlier.known,
    recheck: earlier.recheck,
    unstaged: earlier.unstaged,
    warnings: [
      ...change.warnings,
      ...project.warnings,
      ...configWarnings(change, !!revision),
      ...(scope.kind === 'whole-files' ? [] : ruleWarnings(project, touched, !!rulesAt)),
    ],
  };
}

function bundlesOf(assignments: ReviewAssignment[], surroundings: Surroundings): Bundle[] {
  return assignments.flatMap(({ dimensions, pieces }) =>
    bundle(pieces).map((members, i, all) => {
      const change = describeChange(members, surroundings);
      return {
        files: unique(members.map(({ file }) => file)),
        dimensions,
        part: all.length > 1 ? `${i + 1}/${all.length}` : undefined,
        context: reviewContext(surroundings.project, change),
        change,
      };
    }),
  );
}

/** A session's many result files read as one line. */
function ownFiles({ skipped }: Change): Change['skipped'] {
  const own = skipped.filter(({ file, reason }) => reason === SKIP_REASONS.own && file !== CONFIG_FILE);
  const folders = groupBy(
    own,
    ({ file }) => /^.*?\.workflow\/(active|archives|\.lite-plan)\/[^/]+\//.exec(file)?.[0] ?? file,
  );
  return [...folders].map(([folder, members]) =>
    members.length > 1 ? { file: folder, reason: SKIP_REASONS.own } : members[0]!,
  );
}

function configWarnings({ skipped }: Change, isRevision: boolean): string[] {
  const effect = isRevision ? 'which was not reviewed' : 'whose settings this review follows';
  return skipped.some(({ file }) => file === CONFIG_FILE) ? [`This change includes ${CONFIG_FILE}, ${effect}.`] : [];
}

function ruleWarnings({ ruleFiles }: ProjectContext, touched: string[], isByBase: boolean): string[] {
  const edited = ruleFiles.filter((file) => touched.includes(file));
  const which = isByBase ? "It is judged by the base's version." : 'This review follows the edited version.';
  return edited.length ? [`This change edits the rules in ${edited.join(', ')}. ${which}`] : [];
}

function withoutLines(text: string, { start, end }: LineRange): string {
  return splitLines(text)
    .filter((_, i) => i + 1 < start || i + 1 > end)
    .map((line) => `${line}\n`)
    .join('');
}
