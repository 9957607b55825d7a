import { ConfigurationTarget, QuickPickItemKind, window, workspace, type QuickPickItem } from 'vscode';
import { readConfig } from '../../core/config/config';
import { DIMENSIONS, type ReviewSettings } from '../../core/config/review-settings';
import { messageOf } from '../../core/errors';
import { currentBranch, defaultBase, listCommits, listRefs } from '../../core/git/history';
import { revisionOfCommit, revisionOfRange } from '../../core/git/revision';
import { sessionStart } from '../../core/git/scope';
import { reviewRequestFor } from '../../core/pull-requests/requests';
import { DIMENSION_TRAITS } from '../../core/review/dimensions';
import type { ReviewRequest } from '../../core/review/prepare-review';
import { estimate, type ReviewInput } from '../../core/review/review-input';
import type { Session } from '../../core/store/sessions';
import { capitalize, count, formatTokens } from '../../core/text/format';
import { literalText } from '../messages';
import { formatMoment } from '../runs/labels';
import { reviewSettings, SECTION } from '../settings';
import { withGitHub } from './github-progress';

const RECENT_COMMITS = 50;

type Choice = QuickPickItem & { request?: ReviewRequest };
type ScopePicker = (root: string) => Promise<ReviewRequest | undefined>;

const separator = (label: string): Choice => ({ label, kind: QuickPickItemKind.Separator });
const against = (ref: string): ReviewRequest => ({ scope: { kind: 'base', ref } });

async function pick(choices: Choice[], placeHolder: string): Promise<ReviewRequest | undefined> {
  return (await window.showQuickPick(choices, { placeHolder, matchOnDescription: true }))?.request;
}

async function commitChoices(root: string): Promise<Choice[]> {
  const commits = await listCommits(root, RECENT_COMMITS);
  return commits.map(({ id, subject, date }) => ({
    label: `$(git-commit) ${literalText(subject, 80)}`,
    description: `${id} · ${formatMoment(date)}`,
    request: against(id),
  }));
}

export async function pickBase(root: string): Promise<ReviewRequest | undefined> {
  const [refs, usual, own, commits] = await Promise.all([
    listRefs(root),
    defaultBase(root),
    currentBranch(root),
    commitChoices(root),
  ]);
  const ordered = refs
    .filter((ref) => ref !== own && !ref.endsWith('/HEAD'))
    .sort((a, b) => Number(b === usual) - Number(a === usual));
  const branches = ordered.map((ref) => ({ label: `$(git-branch) ${literalText(ref)}`, request: against(ref) }));
  return pick(
    [separator('branches and tags'), ...branches, separator('commits'), ...commits],
    'Review everything since…',
  );
}

/** A start time is a poor guide to where work began, so a session without a baseline shows its range first. */
export async function pickSessionRange(root: string, session: Session): Promise<ReviewRequest | undefined> {
  const whole = { session: session.folder };
  if (session.baseline) return whole;
  const suggested = await sessionStart(root, session).then(
    ({ label }): Choice[] => [{ label: `$(history) ${literalText(capitalize(label))}`, request: whole }],
    (error: unknown) => [separator(literalText(messageOf(error).split('. ')[0]!))],
  );
  const request = await pick(
    [...suggested, separator('or everything after a commit'), ...(await commitChoices(root))],
    `Where does the change of ${literalText(session.id)} begin?`,
  );
  return request && { ...request, ...whole };
}

export async function requestForCommit(root: string, ref: string): Promise<ReviewRequest> {
  return { scope: { kind: 'revision', revision: await revisionOfCommit(root, ref) } };
}

export async function pickCommit(root: string): Promise<ReviewRequest | undefined> {
  const other: Choice = { label: '$(edit) Another commit…', alwaysShow: true };
  const chosen = await window.showQuickPick([...(await commitChoices(root)), other], {
    placeHolder: 'Review which commit?',
    matchOnDescription: true,
  });
  if (!chosen) return undefined;
  const scope = chosen.request?.scope;
  const ref =
    scope?.kind === 'base'
      ? scope.ref
      : await window.showInputBox({ title: 'Review a commit', placeHolder: 'Its hash, a tag or a branch' });
  return ref ? requestForCommit(root, ref.trim()) : undefined;
}

async function pickRange(root: string): Promise<ReviewRequest | undefined> {
  const range = await window.showInputBox({
    title: 'Review a range of commits',
    placeHolder: 'For example: main..feature',
  });
  return range ? { scope: { kind: 'revision', revision: await revisionOfRange(root, range.trim()) } } : undefined;
}

export async function pickPullRequest(root: string): Promise<ReviewRequest | undefined> {
  const given = await window.showInputBox({
    title: 'Review a pull request',
    placeHolder: 'Its number or URL',
    prompt: 'Nothing is checked out, and nothing is posted until you say so.',
  });
  if (!given) return undefined;
  return withGitHub('Reading the pull request', (caller) => reviewRequestFor(root, given, caller));
}

const SCOPES: (QuickPickItem & { choose: ScopePicker })[] = [
  {
    label: '$(diff) Uncommitted changes',
    description: 'with untracked files',
    choose: async () => ({ scope: { kind: 'uncommitted' } }),
  },
  { label: '$(diff-added) Staged changes', choose: async () => ({ scope: { kind: 'staged' } }) },
  { label: '$(git-branch) Since a branch or commit…', choose: pickBase },
  { label: '$(git-commit) One commit…', choose: pickCommit },
  { label: '$(git-compare) A range of commits…', choose: pickRange },
  { label: '$(git-pull-request) A pull request…', choose: pickPullRequest },
];

async function pickScope(root: string): Promise<ReviewRequest | undefined> {
  return (await window.showQuickPick(SCOPES, { placeHolder: 'What should be reviewed?' }))?.choose(root);
}

export async function pickOptions(root: string): Promise<ReviewRequest | undefined> {
  const scope = await pickScope(root);
  if (!scope) return undefined;
  const usual = reviewSettings(root).dimensions ?? (await readConfig(root)).review.dimensions ?? DIMENSIONS;
  const items = DIMENSIONS.map((dimension) => ({
    dimension,
    label: capitalize(dimension),
    description: DIMENSION_TRAITS[dimension].summary,
    picked: usual.includes(dimension),
  }));
  const dimensions = (await window.showQuickPick(items, { canPickMany: true, placeHolder: 'Which reviewers?' }))?.map(
    ({ dimension }) => dimension,
  );
  if (!dimensions?.length) return undefined;

  const depth = await pick(
    [
      { label: '$(checklist) Thorough', description: 'one reviewer for each dimension', request: { quick: false } },
      { label: '$(zap) Quick', description: 'one reviewer for all dimensions', request: { quick: true } },
      {
        label: '$(refresh) Thorough, from scratch',
        description: 'also what an earlier review has covered',
        request: { quick: false, full: true },
      },
    ],
    'How closely?',
  );
  const note =
    depth &&
    (await window.showInputBox({
      title: 'A note for the reviewers',
      placeHolder: 'Optional. For example: this must stay compatible with the old API',
      prompt: 'Say what the change is for, or what to look at.',
    }));
  return note === undefined ? undefined : { ...scope, ...depth, note, settings: { dimensions } };
}

/** Before the first review. The answer becomes the user's setting. */
export async function chooseDepth(input: ReviewInput): Promise<ReviewSettings['depth']> {
  const size = (quick: boolean): string => {
    const { calls, inputTokens } = estimate({ ...input, quick });
    return `${count(calls + Number(input.challenge), 'call')}, about ${formatTokens(inputTokens)}`;
  };
  const chosen = await window.showQuickPick(
    [
      {
        depth: 'thorough' as const,
        label: '$(checklist) Thorough',
        description: size(false),
        detail: 'Seven reviewers, each for one kind of problem. Finds the most.',
      },
      {
        depth: 'quick' as const,
        label: '$(zap) Quick',
        description: size(true),
        detail: 'One reviewer for every kind. Costs the least.',
      },
      {
        depth: 'auto' as const,
        label: '$(sparkle) By size',
        detail: 'Quick for a small change, and thorough for a large one.',
      },
    ],
    {
      title: `Review ${literalText(input.label)}: ${count(input.files.length, 'file')}`,
      placeHolder: 'How closely? This is remembered in the setting plumbline.review.depth.',
      ignoreFocusOut: true,
    },
  );
  if (chosen)
    await workspace.getConfiguration(SECTION).update('review.depth', chosen.depth, ConfigurationTarget.Global);
  return chosen?.depth;
}
