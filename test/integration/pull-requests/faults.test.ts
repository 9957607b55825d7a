import { describe, expect, it } from 'vitest';
import { reported } from '../../support/plumbline';
import { isSlowRun } from '../../support/slow';
import { EMPTY_ORDER, INJECTION, ORDERS } from '../review/shop';
import { once, POST, setUpPullRequest } from './rig';

const BOTH = [INJECTION.title, EMPTY_ORDER.title];
const REVIEWING = 'pulls/create-review';

it('says what is wrong with gh, its account, the remote or the number, and calls no agent', async () => {
  const { freshClone } = await setUpPullRequest();
  const { env, json, server, repository } = await freshClone();
  const working = { ...env };
  const errorWith = async (variables, pr = '7') => {
    Object.assign(env, working, variables);
    const { code, json: reply } = await json('review', '--pr', pr);
    expect(code).toBe(2);
    return reply.error.message;
  };
  expect(await errorWith({ PLUMBLINE_GH: repository.path('no-gh') })).toContain('Install gh');
  expect(await errorWith({ GH_TOKEN: '' })).toContain('gh is not signed in');
  expect(await errorWith({ GH_TOKEN: 'expired' })).toContain('gh is not signed in');
  expect(await errorWith({}, '8')).toBe('acme/shop has no pull request 8 that this account can see.');
  expect(await errorWith({}, 'seven')).toBe('"seven" is neither the number nor the URL of a pull request.');
  repository.git('remote', 'remove', 'origin');
  expect(await errorWith({})).toContain('No remote of this repository is on a GitHub');
  expect((await json('review', '--post')).json.error.message).toBe('--post needs --pr.');
  expect(server.requests).toEqual([]);
});

it.runIf(isSlowRun)('shows what a read-only token could not post, and posts it later with no call', async () => {
  const { github, freshClone, titles } = await setUpPullRequest();
  const { json, takeSteps } = await freshClone();
  github.mishap = (call) => /create/.test(call) && { status: 403, message: 'Resource not accessible by integration' };

  const refused = await json(...POST);
  expect(refused).toMatchObject({ code: 3, json: { outcome: 'incomplete', findings: [{}, {}] } });
  expect(refused.json.reasons).toEqual([expect.stringContaining('pull-requests: write')]);

  takeSteps();
  github.mishap = () => undefined;
  expect((await json(...POST)).code).toBe(1);
  expect([takeSteps(), titles()]).toEqual([[], BOTH]);
});

describe.runIf(isSlowRun)('posting', () => {
  it.each([
    ['the reply to a review is lost', REVIEWING, { isDone: true, drop: true }],
    ['a review goes through behind a 502', REVIEWING, { isDone: true, status: 502 }],
    ['a review fails with a 502', REVIEWING, { status: 502 }],
    ['the reply to the summary is lost', 'issues/create-comment', { isDone: true, drop: true }],
    ['a read fails', 'pulls/list-files', { status: 503 }],
    ['a 429 names a time', REVIEWING, { status: 429, headers: { 'retry-after': '1' } }],
    [
      'the hourly limit is about to be reset',
      'pulls/get',
      {
        status: 403,
        message: 'API rate limit exceeded',
        headers: { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '1' },
      },
    ],
  ])('posts everything once when %s', async (_, operation, mishap) => {
    const { github, pull, post, titles, summary } = await setUpPullRequest();
    github.mishap = once(operation, mishap);
    expect(await post()).toMatchObject({ code: 1, json: { posted: { inline: 2, inSummary: 0 } } });
    expect([titles(), pull.reviews.length]).toEqual([BOTH, 1]);
    expect(summary()).toContain('1 critical, 1 medium');
  });

  it('does not wait an hour for a rate limit', async () => {
    const { github, post } = await setUpPullRequest();
    const message = 'You have exceeded a secondary rate limit';
    github.mishap = once(REVIEWING, { status: 403, message, headers: { 'retry-after': '3600' } });
    expect(await post()).toMatchObject({
      code: 3,
      json: { reasons: [expect.stringContaining('rate limit is reached. Try again in')] },
    });
    expect(github.calls.filter((call) => call === REVIEWING)).toHaveLength(1);
  });

  it('loses only the comment that GitHub refuses, and lists that one', async () => {
    const { pull, behaviour, post, titles, summary } = await setUpPullRequest({
      'orders.js': ORDERS,
      'odd.js': 'dropAllTables();\n',
    });
    pull.unresolvable = ['odd.js'];
    behaviour.findings.security.push(reported('Drops every table', 'high', 'odd.js', 'dropAllTables();'));
    await post();
    expect(titles()).toEqual(BOTH);
    expect(summary()).toContain('Drops every table');
  });

  it("leaves the user's draft review alone, and says so", async () => {
    const { pull, post, summary } = await setUpPullRequest();
    pull.hasPendingReview = true;
    await post();
    expect(pull.threads).toEqual([]);
    expect(summary()).toMatch(/has a draft review[^]*SQL injection/);
  });

  it.each(['pulls/list-files', REVIEWING])('puts nothing on the lines after a push just before %s', async (moment) => {
    const { github, pull, post, push, summary } = await setUpPullRequest();
    const reviewed = pull.head;
    github.mishap = once(moment, () => push({ 'orders.js': `\n${ORDERS}` }));
    await post();
    expect(pull.threads).toEqual([]);
    expect(summary()).toMatch(new RegExp(`was pushed to during the review[^]*${reviewed}/orders.js#L22`));
  });

  it('leaves the summary of a later push as it is', async () => {
    const { github, pull, post, push, summary } = await setUpPullRequest();
    github.mishap = once('pulls/list-files', () => {
      push({ 'orders.js': `\n${ORDERS}` });
      pull.addComment(`<!-- plumbline:summary ${pull.head} -->\nNewer.`);
    });
    expect((await post()).json.posted).toMatchObject({ inline: 0, hasSummary: false });
    expect(summary()).toContain('Newer.');
  });

  it('says that a review is incomplete, and what it did not get to', async () => {
    const { behaviour, post, summary } = await setUpPullRequest();
    behaviour.except = () => ({ status: 400 });
    expect((await post()).code).toBe(3);
    expect(summary()).toMatch(
      /## Plumbline: incomplete[^]*problems may be missing[^]*1 file not reviewed[^]*orders.js/,
    );
  });
});
