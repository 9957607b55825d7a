import { QuickPickItemKind, window, type QuickPickItem } from 'vscode';
import { readConfig } from '../../core/config/config';
import { DIMENSIONS } from '../../core/config/review-settings';
import { messageOf } from '../../core/errors';
import { currentBranch, defaultBase, listCommits, listRefs } from '../../core/git/history';
import { sessionStart } from '../../core/git/scope';
import { DIMENSION_TRAITS } from '../../core/review/dimensions';
import type { ReviewRequest } from '../../core/review/prepare-review';
import type { Session } from '../../core/store/sessions';
import { capitalize } from '../../core/text/format';
import { literalText } from '../messages';
import { formatMoment } from '../runs/labels';
import { reviewSettings } from '../settings';

const RECENT_COMMITS = 50;

type Choice = QuickPickItem & { request?: ReviewRequest };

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

export async function pickOptions(root: string): Promise<ReviewRequest | undefined> {
  const scopes: Choice[] = [
    {
      label: '$(diff) Uncommitted changes',
      description: 'with untracked files',
      request: { scope: { kind: 'uncommitted' } },
    },
    { label: '$(diff-added) Staged changes', request: { scope: { kind: 'staged' } } },
    { label: '$(git-branch) Since a branch or commit…', request: {} },
  ];
  const first = await pick(scopes, 'What should be reviewed?');
  const scope = first && (first.scope ? first : await pickBase(root));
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
      { label: '$(checklist) Thorough', description: 'one reviewer for each dimension', request: {} },
      { label: '$(zap) Quick', description: 'one reviewer for all dimensions', request: { quick: true } },
      {
        label: '$(refresh) Thorough, from scratch',
        description: 'also what an earlier review has covered',
        request: { full: true },
      },
    ],
    'How closely?',
  );
  return depth && { ...scope, ...depth, settings: { dimensions } };
}
