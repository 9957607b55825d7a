import * as z from 'zod';
import { InputError } from '../errors';
import { git } from '../git/git';
import { isShallow } from '../git/history';
import { revisionBetween, type Revision } from '../git/revision';
import type { Environment } from '../process/executable';
import { textField } from '../store/json';
import { paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import { GitHub, type Caller } from './gh';

const MAX_DESCRIPTION_CHARACTERS = 65_536;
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

/** By its number or its URL. Its commits are fetched if they are missing. No branch, file or index changes. */
export async function openPullRequest(
  root: string,
  given: string,
  host: Caller,
): Promise<{ pullRequest: PullRequest; revision: Revision }> {
  const [, hostname, named, digits] =
    /^(?:https?:\/\/([\w.-]+)\/([\w.-]+\/[\w.-]+)\/pull\/|#)?(\d{1,9})(?:[/?#].*)?$/.exec(given.trim()) ?? [];
  if (!digits) throw new InputError(`"${oneLine(given, 100)}" is neither the number nor the URL of a pull request.`);
  const number = Number(digits);
  const reply = await new GitHub(root, host, hostname ?? (await remoteHostname(root, host.env))).get(
    `repos/${named ?? '{owner}/{repo}'}/pulls/${number}`,
  );
  const { title, body, html_url: url, head, base } = replySchema.parse(reply);
  const repository = base.repo.full_name;
  const mergeBase = async (): Promise<string> => git(root, ['merge-base', base.sha, head.sha], { tolerate: [1, 128] });
  if (!(await mergeBase())) {
    host.onEvent({ type: 'note', text: `Fetching pull request ${number}.` });
    const remote = (await remotesOf(root)).find(({ address }) =>
      address
        .toLowerCase()
        .replace(/(\.git)?\/?$/, '')
        .replace(':', '/')
        .endsWith(`/${repository.toLowerCase()}`),
    );
    const flags = [
      '--quiet',
      '--no-tags',
      '--no-recurse-submodules',
      '--refmap=',
      ...((await isShallow(root)) ? ['--unshallow'] : []),
    ];
    await git(root, [
      'fetch',
      ...flags,
      '--',
      remote?.name ?? base.repo.clone_url,
      `refs/pull/${number}/head`,
      base.sha,
    ]);
  }
  const start = await mergeBase();
  if (!start)
    throw new InputError(
      `The commits of pull request ${number} could not be fetched. It may have been pushed to just now: try again.`,
    );
  return {
    pullRequest: {
      hostname: new URL(url).host,
      repository,
      number,
      url,
      head: head.sha,
      description: paragraphs(title, body?.slice(0, MAX_DESCRIPTION_CHARACTERS)),
    },
    revision: await revisionBetween(root, start, head.sha, {
      key: `pull ${repository}#${number}`,
      label: `pull request ${number}: ${oneLine(title, 60)}`,
    }),
  };
}

async function remotesOf(root: string): Promise<{ name: string; address: string }[]> {
  const listed = await git(root, ['config', '--get-regexp', String.raw`^remote\..*\.url$`], { tolerate: [1] });
  return [...listed.matchAll(/^remote\.(.+)\.url (.+)$/gm)].map(([, name, address]) => ({
    name: name!,
    address: address!,
  }));
}

/** `gh api` asks github.com unless it is told of a company's own server. An alias from the SSH settings has no dot. */
async function remoteHostname(root: string, env: Environment): Promise<string | undefined> {
  const hosts = (await remotesOf(root)).flatMap(
    ({ address }) => /^(?:\w+:\/\/)?(?:[^@/]+@)?([\w-]+\.[\w.-]+)[:/]/.exec(address)?.[1] ?? [],
  );
  return env.GH_HOST || hosts.some((name) => name.includes('github.com')) ? undefined : hosts[0];
}

/** Its description, and the issues that it closes. */
export async function requirementsOf(root: string, pullRequest: PullRequest, host: Caller): Promise<string> {
  const issues = await new GitHub(root, host, pullRequest.hostname).connection(
    pullRequest,
    'closingIssuesReferences',
    'title body',
  );
  const texts = [
    pullRequest.description,
    ...issues.map((issue) => paragraphs(textField(issue, 'title'), textField(issue, 'body'))),
  ];
  // The comments are a template's advice to the author.
  return paragraphs(...texts.map((text) => `# ${text.replace(/<!--[\s\S]*?-->/g, '').trim()}`));
}
