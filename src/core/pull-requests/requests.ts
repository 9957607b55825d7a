import { GitHub, type Caller } from '../github/gh';
import { closedIssuesOf, openPullRequest } from '../github/pull-request';
import type { ReviewRequest } from '../review/prepare-review';
import type { VerifyRequest } from '../verify/prepare-verification';
import { takeUpThreads } from './threads';

const CLOSING_LINE = /^[-* ]*(?:(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):? +\S*[#/]\d+[,. ]*)+$/gim;

/** What reviewing a pull request starts from. Findings that were posted on it earlier become known ones. */
export async function reviewRequestFor(
  root: string,
  given: string,
  host: Caller,
  { isDryRun = false } = {},
): Promise<ReviewRequest> {
  const { pullRequest, revision } = await openPullRequest(root, given, host);
  if (!isDryRun) await takeUpThreads(root, new GitHub(root, host, pullRequest.hostname), pullRequest, revision);
  return { scope: { kind: 'revision', revision }, pullRequest };
}

export async function verifyRequestFor(root: string, given: string, host: Caller): Promise<VerifyRequest> {
  const { pullRequest, revision } = await openPullRequest(root, given, host);
  const issues = await closedIssuesOf(new GitHub(root, host, pullRequest.hostname), pullRequest);
  // "Fixes #12" names an issue, and asks for nothing itself.
  const text = pullRequest.description.replace(CLOSING_LINE, '');
  return {
    scope: { kind: 'revision', revision },
    texts: [{ label: `The description of pull request ${pullRequest.number}`, text }, ...issues],
  };
}
