import { randomUUID } from 'node:crypto';
import { groupBy, unique } from '../collections';
import { readConfig } from '../config';
import { InputError } from '../errors';
import { needingAnotherLook } from '../findings/recheck';
import { readFindings } from '../findings/store';
import { track } from '../findings/track';
import { bySeverity, isUnresolved, type FindingView } from '../findings/view';
import { readChange, type Change } from '../git/change';
import { currentBranch } from '../git/history';
import { numberedDiff } from '../git/numbered-diff';
import { resolveRange, type Range, type Scope } from '../git/scope';
import { SKIP_REASONS } from '../git/skip-rules';
import { snapshotSource, workingSource, type Source } from '../git/source';
import type { Host } from '../runs/host';
import { readProjectContext } from '../runs/project-context';
import { CONFIG_FILE } from '../store/paths';
import type { Session } from '../store/sessions';
import { refuseForeignState } from '../store/state';
import { count } from '../text/format';
import { bundle } from './bundles';
import { judgingContext, reviewContext, type Surroundings } from './context';
import { DIMENSIONS } from './dimensions';
import { chooseSession } from './home';
import { assignPieces, type Assignment } from './pieces';
import type { Bundle, ReviewPlan } from './plan';
import { concerns, isReportedBy } from './relevance';
import { readReviewed } from './reviewed';
import type { ReviewSettings } from './settings';

const DEFAULT_ITERATIONS = 3;

export interface ReviewRequest {
  /** Without one: the named session's change, else the uncommitted work, else the branch. */
  scope?: Exclude<Scope, { kind: 'default' | 'session' }>;
  session?: string;
  /** Files, folders or globs that narrow the scope. */
  paths?: string[];
  quick?: boolean;
  /** Send everything, also what an earlier review has covered. */
  full?: boolean;
  settings?: ReviewSettings;
}

/** Works out what a review would send, without calling an agent or writing a file. */
export async function planReview(root: string, request: ReviewRequest, ask?: Host['ask']): Promise<ReviewPlan> {
  const [config, session, branch = null] = await Promise.all([
    readConfig(root),
    chooseSession(root, request.session, ask),
    currentBranch(root),
  ]);
  const given = Object.entries(request.settings ?? {}).filter(([, value]) => value !== undefined);
  const settings: ReviewSettings = { ...config.review, ...Object.fromEntries(given) };
  const scope =
    request.scope ??
    (session && request.session ? { kind: 'session', session } : { kind: 'default', base: settings.base });
  const range = await resolveRange(root, scope, request.paths);
  const source = snapshotSource(root, range.to);
  const [change] = await Promise.all([
    readChange(root, range, settings.exclude),
    source.list().then((tracked) => refuseForeignState(root, tracked)),
  ]);
  if (!change.files.length) throw nothingToReview(range, change, scope);

  const dimensions = DIMENSIONS.filter((dimension) => settings.dimensions?.includes(dimension) ?? true);
  const quick = request.quick ?? false;
  const files = change.files.map((file) => ({ ...file, diff: numberedDiff(file.oldText, file.newText) }));
  const names = files.map(({ file }) => file);
  const [project, earlier, reviewed] = await Promise.all([
    readProjectContext(root, names, session),
    earlierFindings(source, scope),
    request.full ? new Map() : readReviewed(root, session?.id),
  ]);
  const assignments = await assignPieces(root, files, reviewed, { dimensions, quick, branch });
  const sent = unique(assignments.flatMap(({ pieces }) => pieces.map(({ file }) => file)));
  const own = earlier.findings.filter((finding) => isReportedBy(finding, dimensions));

  return {
    label: range.label,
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
      dismissed: earlier.findings.filter(({ status }) => status === 'dismissed'),
      sent,
      unchanged: names.length - sent.length,
      wholeFiles: scope.kind === 'whole-files',
    }),
    judgingContext: judgingContext(project.text),
    known: own.map(({ id }) => id),
    recheck: (await toRecheck(source, own, new Set(names), request, session)).map(({ id }) => id),
    unstaged: earlier.unstaged,
    warnings: [...project.warnings, ...configWarnings(change)],
  };
}

function bundlesOf(assignments: Assignment[], surroundings: Surroundings): Bundle[] {
  return assignments.flatMap(({ dimensions, pieces }) =>
    bundle(pieces).map((members, i, all) => ({
      files: unique(members.map(({ file }) => file)),
      dimensions,
      part: all.length > 1 ? `${i + 1}/${all.length}` : undefined,
      context: reviewContext(members, surroundings),
    })),
  );
}

/** The stored findings as they stand in the snapshot. Those in code that is not staged are no part of a staged review. */
async function earlierFindings(source: Source, scope: Scope): Promise<{ findings: FindingView[]; unstaged: string[] }> {
  const stored = await readFindings(source.root);
  const findings = (await track(stored.findings, stored.outlines, source)).sort(bySeverity);
  const outdated = scope.kind === 'staged' ? findings.filter(({ status }) => status === 'outdated') : [];
  const today = await track(
    outdated.map((finding) => finding.stored),
    stored.outlines,
    workingSource(source.root),
  );
  const unstaged = new Set(today.filter(({ status }) => status === 'open').map(({ id }) => id));
  return { findings: findings.filter(({ id }) => !unstaged.has(id)), unstaged: [...unstaged] };
}

async function toRecheck(
  source: Source,
  findings: FindingView[],
  files: Set<string>,
  request: ReviewRequest,
  session?: Session,
): Promise<FindingView[]> {
  // Undoing an edit can take its file out of the change, and its findings would then stay outdated for ever.
  const wasUndone = ({ status, stored }: FindingView): boolean =>
    !request.paths?.length && status === 'outdated' && stored.session === session?.id;
  const relevant = findings.filter(
    (finding) => isUnresolved(finding) && (concerns(finding, files) || wasUndone(finding)),
  );
  return request.full ? relevant : needingAnotherLook(source, relevant);
}

/** A session's many result files read as one line. */
function ownFiles({ skipped }: Change): Change['skipped'] {
  const own = skipped.filter(({ file, reason }) => reason === SKIP_REASONS.own && file !== CONFIG_FILE);
  const folders = groupBy(own, ({ file }) => /^.*?\.workflow\/(active|archives)\/[^/]+\//.exec(file)?.[0] ?? file);
  return [...folders].map(([folder, members]) =>
    members.length > 1 ? { file: folder, reason: SKIP_REASONS.own } : members[0]!,
  );
}

function configWarnings({ skipped }: Change): string[] {
  return skipped.some(({ file }) => file === CONFIG_FILE)
    ? [`This change includes ${CONFIG_FILE}, whose settings this review follows.`]
    : [];
}

function nothingToReview({ label }: Range, { skipped }: Change, scope: Scope): InputError {
  const others = skipped.filter(({ reason }) => reason !== SKIP_REASONS.own);
  if (others.length) {
    const listing = others
      .slice(0, 10)
      .map(({ file, reason }) => `\n  ${file}: ${reason}`)
      .join('');
    return new InputError(
      `Nothing to review in ${label}: ${count(others.length, 'changed file was', 'changed files were')} skipped.${listing}`,
    );
  }
  if (scope.kind === 'whole-files')
    return new InputError(`Nothing to review: no file that git sees matches ${label.replace(/^all code in /, '')}.`);
  if (scope.kind === 'staged') return new InputError('Nothing to review: no changes are staged.');
  const where =
    scope.kind === 'default' ? `the working tree${label.includes(' against ') ? `, nor in ${label}` : ''}` : label;
  return new InputError(`Nothing to review: there are no changes in ${where}.`);
}
