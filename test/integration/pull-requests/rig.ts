import { expect, onTestFinished } from 'vitest';
import { cloneOf, push } from '../../support/github/origin';
import { BOT, PullRequest } from '../../support/github/pull-request';
import { startGitHub } from '../../support/github/server';
import { model, setUp } from '../../support/plumbline';
import { numberedLines, Repository, type Files } from '../../support/repository';
import { EMPTY_ORDER, INJECTION, NO_DIVES, ORDERS, SECURITY } from '../review/shop';

export const REVIEW = [...SECURITY, ...NO_DIVES, '--pr', '7'];
export const POST = [...REVIEW, '--post'];

/** A pull request on a stand-in for GitHub, reached through the real `gh`. `behaviour` can be changed between runs. */
export async function setUpPullRequest(files: Files = { 'orders.js': ORDERS }, base: Files = {}) {
  const origin = new Repository().commit({ 'orders.js': numberedLines(20), ...base });
  push(origin, files);
  const pull = new PullRequest(origin);
  const github = await startGitHub(pull);
  onTestFinished(() => {
    github.close();
    expect(github.faults).toEqual([]);
  });
  const behaviour: Parameters<typeof model>[0] = { findings: { security: [INJECTION, EMPTY_ORDER] } };

  async function freshClone(...flags: string[]) {
    const rig = await setUp((request) => model(behaviour)(request), cloneOf(origin, ...flags));
    Object.assign(rig.env, github.env);
    return rig;
  }
  return {
    origin,
    pull,
    github,
    behaviour,
    freshClone,
    push: (pushed: Files) => push(origin, pushed),
    /** As a CI runner would, with no state from earlier runs. */
    post: async (...flags: string[]) => (await freshClone()).json(...POST, ...flags),
    /** The title of each thread that Plumbline opened. */
    titles: () =>
      pull.threads.flatMap(({ comments: [{ author, body }] }) =>
        author === BOT ? /\*\*\w+: (.*)\*\*/.exec(body)[1] : [],
      ),
    summary: () => {
      const own = pull.comments.filter(({ author }) => author === BOT);
      expect(own).toHaveLength(1);
      return own[0].body;
    },
  };
}

/** For `github.mishap`: only the first request for this operation goes wrong. */
export function once(operation: string, mishap: object | (() => void)) {
  let hasHappened = false;
  return (asked: string) => {
    if (asked !== operation || hasHappened) return undefined;
    hasHappened = true;
    return typeof mishap === 'function' ? void mishap() : mishap;
  };
}
