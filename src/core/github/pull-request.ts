import * as z from 'zod';
import { InputError } from '../errors';
import { git } from '../git/git';
import { findTree, isShallow } from '../git/history';
import { revisionBetween, type Revision } from '../git/revision';
import { field, textField } from '../store/json';
import { paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import { GitHub, type Caller } from './gh';

const commitId = z.string().regex(/^[0-9a-f]{40,64}$/);

export const pullRequestSchema = z.object({
  hostname: z.string(),
  /** `owner/name`. */
  repository: z.string(),
  number: z.number(),
  url: z.string(),
  head: z.string(),
  /** Its title and text. */
  description: z.string(),
});
export type PullRequest = z.infer<typeof pullRequestSchema>;

const replySchema = z.object({
  title: z.string(),
  body: z.string().nullish(),
  html_url: z.url(),
  head: z.object({ sha: commitId }),
  base: z.object({
    sha: commitId,
    repo: z.object({ full_name: z.string().regex(/^[\w.-]+\/[\w.-]+$/), clone_url: z.string() }),
  }),
});
type Described = z.infer<typeof replySchema>;

/** By its number or its URL. Its commits are fetched if they are missing. No branch, file or index changes. */
export async function openPullRequest(
  root: string,
  given: string,
  host: Caller,
): Promise<{ pullRequest: PullRequest; revision: Revision }> {
  const [, named, digits] =
    /^(?:(https?:\/\/[\w.-]+\/[\w.-]+\/[\w.-]+)\/pull\/|#)?(\d{1,9})(?:[/?#].*)?$/.exec(given.trim()) ?? [];
  if (!digits) throw new InputError(`"${oneLine(given, 100)}" is neither the number nor the URL of a pull request.`);
  const number = Number(digits);
  const { hostname, pathname } = new URL(named ?? (await new GitHub(root, host).ownRepository()));
  const described = await describe(new GitHub(root, host, hostname), pathname.slice(1), number);
  const { title, body, html_url: url, head, base } = described;
  const repository = base.repo.full_name;

  const mergeBase = (): Promise<string> => git(root, ['merge-base', base.sha, head.sha], { tolerate: [1, 128] });
  if (!(await mergeBase())) {
    host.onEvent({ type: 'note', text: `Fetching pull request ${number}.` });
    await fetchCommits(root, described, number);
  }
  const start = await mergeBase();
  if (!start)
    throw new InputError(
      `The commits of pull request ${number} could not be fetched. It may have been pushed to just now: try again.`,
    );
  const description = paragraphs(title, withoutComments(body ?? ''));
  return {
    pullRequest: { hostname, repository, number, url, head: head.sha, description },
    revision: await revisionBetween(root, start, head.sha, {
      key: `pull ${repository}#${number}`,
      label: `pull request ${number}: ${oneLine(title, 60)}`,
      // Not the merge base, which the author chooses.
      settingsAt: await findTree(root, base.sha),
    }),
  };
}

async function describe(github: GitHub, repository: string, number: number): Promise<Described> {
  const { status, body, message } = await github.request('GET', `repos/${repository}/pulls/${number}`);
  if (status === 404) throw new InputError(`${repository} has no pull request ${number} that this account can see.`);
  const described = replySchema.safeParse(body).data;
  if (!described) throw new Error(`GitHub did not give pull request ${number}: ${message}`);
  return described;
}

export async function currentHead(github: GitHub, { repository, number }: PullRequest): Promise<string> {
  return (await describe(github, repository, number)).head.sha;
}

/** From the user's own remote where there is one, because git has their credentials for that. */
async function fetchCommits(root: string, { base }: Described, number: number): Promise<void> {
  const listed = await git(root, ['config', '--get-regexp', String.raw`^remote\..*\.url$`], { tolerate: [1] });
  const [, remote = base.repo.clone_url] =
    [...listed.matchAll(/^remote\.(.+)\.url .*[:/]([^/]+\/[^/]+?)(?:\.git)?\/?$/gm)].find(
      ([, , repository]) => repository!.toLowerCase() === base.repo.full_name.toLowerCase(),
    ) ?? [];
  const depth = (await isShallow(root)) ? ['--unshallow'] : [];
  const flags = ['--quiet', '--no-tags', '--no-recurse-submodules', '--refmap=', ...depth];
  await git(root, ['fetch', ...flags, '--', remote, `refs/pull/${number}/head`, base.sha]);
}

/** GitHub does not show them, and most are a template's advice to the author. */
function withoutComments(text: string): string {
  return text
    .replace(/<!--[\s\S]*?(-->|$)/g, '')
    .replace(/\r\n?/g, '\n')
    .trim();
}

export async function closedIssuesOf(
  github: GitHub,
  pullRequest: PullRequest,
): Promise<{ label: string; text: string }[]> {
  const issues = await github.connection(pullRequest, 'closingIssuesReferences', 'number title body');
  // One that this account may not see is null.
  return issues.filter(Boolean).map((issue) => ({
    label: `Issue ${Number(field(issue, 'number'))}`,
    text: paragraphs(textField(issue, 'title'), withoutComments(textField(issue, 'body') ?? '')),
  }));
}
