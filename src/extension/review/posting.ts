import { env, QuickPickItemKind, Uri, window, type QuickPickItem } from 'vscode';
import type { FindingView } from '../../core/findings/view';
import { draftReview, withOnly, type ReviewDraft } from '../../core/pull-requests/draft-review';
import { describePosting, postReview } from '../../core/pull-requests/post-review';
import type { PostableReview } from '../../core/pull-requests/postable-review';
import { previewOf } from '../../core/pull-requests/preview';
import { capitalize, count, formatPlace } from '../../core/text/format';
import { literalText, notify } from '../messages';
import { showMarkdown } from '../read-only-text';
import { withGitHub } from './github-progress';

type Item = QuickPickItem & { id?: string };

/** Has the user pick the findings, shows the very text that would be posted, and posts it on their word. */
export async function previewAndPost(root: string, reviewed: PostableReview): Promise<void> {
  const { repository, number, url } = reviewed.input.pullRequest!;
  const name = `${repository}#${number}`;
  const whole = await withGitHub(`Reading ${name}`, (caller) => draftReview(root, reviewed, caller));
  const chosen = whole && (await pickFindings(whole, name));
  if (!chosen) return;
  const draft = withOnly(whole, chosen);
  await showMarkdown(`pull request ${number}.md`, previewOf(draft));
  const what = draft.inline.length ? `${count(draft.inline.length, 'comment')} and the summary` : 'the summary';
  // A notification would go away while they read, and a dialog would keep them from scrolling.
  const isConfirmed = await window.showQuickPick([`Post ${what} on ${name}`], {
    placeHolder: 'This is posted as your GitHub account. Escape posts nothing.',
    ignoreFocusOut: true,
  });
  if (!isConfirmed) return;
  const posted = await withGitHub(`Posting on ${name}`, async (caller) =>
    // The question may have been open for long, and another run may have posted meanwhile.
    postReview(root, withOnly(await draftReview(root, reviewed, caller), chosen), caller),
  );
  if (posted) notify('info', describePosting(posted), { 'Open on GitHub': () => env.openExternal(Uri.parse(url)) });
}

async function pickFindings({ inline, listed }: ReviewDraft, name: string): Promise<string[] | undefined> {
  const items = [
    ...section(
      'on their lines',
      inline.map(({ finding }) => finding),
    ),
    ...section('in the summary', listed),
  ];
  if (!items.length) return [];
  const picked = await window.showQuickPick(items, {
    canPickMany: true,
    ignoreFocusOut: true,
    title: `Post on ${name}`,
    placeHolder: 'Which findings? You see the text before anything is posted.',
  });
  return picked?.flatMap(({ id }) => id ?? []);
}

function section(label: string, findings: FindingView[]): Item[] {
  const items = findings.map(({ id, title, severity, file, line }) => ({
    id,
    picked: true,
    label: literalText(title),
    detail: literalText(`${capitalize(severity)} · ${formatPlace(file, line)}`),
  }));
  return items.length ? [{ label, kind: QuickPickItemKind.Separator }, ...items] : [];
}
