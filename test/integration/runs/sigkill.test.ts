import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { model, setUp, until, useRealCli } from '../../support/plumbline';
import { isSlowRun } from '../../support/slow';
import { EMPTY_ORDER, INJECTION, SESSION, shop } from '../review/shop';
import { filesUnder, finishedSteps, unparsable } from './stored';

const REVIEW = ['review', '--dimensions', 'security,quality'];

const requests =
  (count) =>
  ({ server }) =>
    server.requests.length >= count;
const stored =
  (pattern, count = 1) =>
  ({ repository }) =>
    filesUnder(repository, '.workflow').filter((file) => pattern.test(file)).length >= count;
const answers = (count) => stored(/journal\/\w+\.json$/, count);

const EVENTS = {
  'the start': () => true,
  'the state folder': stored(/\.gitignore$/),
  'the session': stored(/workflow-session\.json$/),
  "the run's input": stored(/input\.json$/),
  "the run's record": stored(/run\.json$/),
  'the review state': stored(/review-state\.json$/),
  'the live progress': stored(/review-progress\.json$/),
  'the first request': requests(1),
  'the second request': requests(2),
  'the first ledger line': stored(/ledger\.jsonl$/),
  'the first answer': answers(1),
  'the second answer': answers(2),
  'the findings': stored(/findings\.json$/),
  "the challenge's request": requests(3),
  "the challenge's answer": answers(3),
  'the choice of deep dives': stored(/deep-dives\.json$/),
  "the deep dive's request": requests(4),
  "the deep dive's answer": answers(4),
  'the first report': stored(/reports\//),
  'the list of reviewed files': stored(/reviewed\.json$/),
};
const DELAYS = fc.sample(fc.noBias(fc.nat(15)), { seed: 4, numRuns: 20 });

const QUICK = ["the run's record", 'the first answer', "the deep dive's request"];
const KILL_POINTS = Object.keys(EVENTS)
  .map((event, i) => [DELAYS[i], event] as const)
  .filter(([, event]) => QUICK.includes(event) !== isSlowRun);

it.each(KILL_POINTS)('finishes, and repeats no finished step, after a SIGKILL %i ms after %s', async (delay, event) => {
  useRealCli();
  const rig = await setUp(model({ findings: { security: [INJECTION], quality: [EMPTY_ORDER] } }), shop());
  const { repository, env, start, json, takeSteps } = rig;
  // The last events are so near the end that the process could be gone before the signal.
  const lingering = `${env.HOME}/linger.cjs`;
  writeFileSync(lingering, 'setInterval(() => {}, 1000);');
  env.NODE_OPTIONS = `--require ${JSON.stringify(lingering)}`;
  const { child, done } = start(...REVIEW);
  delete env.NODE_OPTIONS;
  await until(() => EVENTS[event](rig));
  await sleep(delay);
  child.kill('SIGKILL');
  await done;

  expect([child.signalCode, ...unparsable(repository)]).toEqual(['SIGKILL']);
  const finished = finishedSteps(repository);
  takeSteps();
  // A run that was not yet recorded, or was already complete, leaves nothing to resume. The user reviews again.
  const { run } = (await json('status')).json;
  const result = await json(...(run?.state === 'incomplete' ? ['resume'] : REVIEW));

  expect(result).toMatchObject({
    code: 1,
    json: {
      folder: `${SESSION}/.review`,
      findings: [
        { line: 22, sources: [expect.any(String)], challenge: { verdict: 'confirmed' }, deepDive: { iteration: 1 } },
        { line: 23, sources: [expect.any(String)], challenge: { verdict: 'confirmed' } },
      ],
    },
  });
  expect(takeSteps().filter((step) => finished.includes(step))).toEqual([]);
  expect(new Set(finishedSteps(repository)).size).toBe(4);
  expect([...unparsable(repository), ...filesUnder(repository, `${SESSION}/.review/history`)]).toEqual([]);
});
