import MarkdownIt from 'markdown-it';
import { expect, it } from 'vitest';
import { BOT } from '../../support/github/pull-request';
import { reported } from '../../support/plumbline';
import { numberedLines } from '../../support/repository';
import { isSlowRun } from '../../support/slow';
import { EMPTY_ORDER, INJECTION, manyFindings, ORDERS, QUERY } from '../review/shop';
import { POST, REVIEW, setUpPullRequest } from './rig';

const SAFE_QUERY = "const rows = db.query('select * from orders where id = ?', [id]);";
const lineOf = (number) => `export const value${number} = compute(${number});`;
const resolving = (fixed) => (title) => (title === fixed.title ? { verdict: 'resolved' } : {});

it('posts one review, placed by the hunks of GitHub, and one summary with all the rest', async () => {
  const { pull, behaviour, post, titles, summary } = await setUpPullRequest({
    'orders.js': ORDERS,
    'large.js': 'dropAllTables();\n',
    'yarn.lock': 'x\n',
  });
  pull.withoutPatch = ['large.js'];
  behaviour.findings.security = [
    { ...INJECTION, replacement: SAFE_QUERY },
    EMPTY_ORDER,
    reported('Reaches into the hunk', 'high', 'orders.js', [17, 18, 19].map(lineOf).join('\n'), { replacement: 'x' }),
    reported('Above the hunk', 'high', 'orders.js', lineOf(2)),
    reported('In a file with no patch', 'high', 'large.js', 'dropAllTables();'),
    reported('The release has no way back', 'low', null, null),
  ];
  behaviour.challenge = (title) => (title === EMPTY_ORDER.title ? { tier: 'minor' } : {});

  const { code, json } = await post();

  expect([code, json.posted]).toMatchObject([1, { inline: 2, inSummary: 3 }]);
  expect(pull.reviews).toHaveLength(1);
  expect(titles()).toEqual([INJECTION.title, 'Reaches into the hunk']);
  const [whole, clipped] = pull.threads;
  expect([whole, clipped]).toMatchObject([
    { path: 'orders.js', start: undefined, line: 22 },
    { start: 18, line: 19 },
  ]);
  expect(whole.comments[0].body).toContain(`\`\`\`suggestion\n  ${SAFE_QUERY}\n\`\`\``);
  expect(clipped.comments[0].body).not.toContain('suggestion');
  expect(summary()).toContain(`/blob/${pull.head}/orders.js#L2) Above the hunk`);
  expect(summary()).toMatch(/In a file with no patch[^]*no way back[^]*<summary>1 minor finding[^]*An empty list/);
  expect(summary()).toMatch(/<summary>1 file not reviewed[^]*yarn.lock/);
  expect(summary()).toContain('It looked only at: security.');
});

it('repeats nothing over three pushes from fresh clones, and resolves the thread of what was fixed', async () => {
  const { pull, behaviour, post, push, titles, summary } = await setUpPullRequest();
  const first = await post();

  // The lines move, and a reviewer says the same in other words.
  push({ 'orders.js': `// Orders.\n\n${ORDERS}`, 'refund.js': 'refund(order.total * 2);\n' });
  const twice = reported('Refunds are doubled', 'high', 'refund.js', 'refund(order.total * 2);');
  const reworded = reported('Unescaped input reaches the database', 'critical', 'orders.js', QUERY);
  behaviour.findings.security = [reworded, EMPTY_ORDER, twice];
  behaviour.challenge = (title) => (title === reworded.title ? { sameAs: first.json.findings[0].id } : {});
  const second = await post();
  expect(second.json.posted).toMatchObject({ inline: 1, inSummary: 0, answered: 0 });
  expect(second.json.comparison.persisting).toHaveLength(2);

  push({ 'orders.js': `// Orders.\n\n${ORDERS.replace(QUERY, SAFE_QUERY)}` });
  Object.assign(behaviour, { findings: { security: [twice] }, recheck: resolving(INJECTION) });
  const third = await post();

  expect([third.code, third.json.posted]).toMatchObject([0, { inline: 0, inSummary: 0, answered: 1 }]);
  expect(titles()).toEqual([INJECTION.title, EMPTY_ORDER.title, twice.title]);
  expect(pull.threads.map(({ resolvedBy }) => resolvedBy)).toEqual([BOT, undefined, undefined]);
  expect(pull.threads.map(({ comments }) => comments.length)).toEqual([2, 1, 1]);
  expect(pull.reviews).toHaveLength(2);
  expect(summary()).toContain(`1 high, 1 medium\n\nThe review of ${pull.head.slice(0, 7)} passed`);
});

it.runIf(isSlowRun)('keeps a thread dismissed that a writer resolved, and lists one that anyone else did', async () => {
  const { pull, post, push, summary } = await setUpPullRequest();
  await post();
  pull.threads[0].resolvedBy = 'maintainer';
  pull.threads[1].resolvedBy = 'outsider';
  push({ 'orders.js': `// Orders.\n${ORDERS}` });

  const { code, json } = await post();

  expect(code).toBe(0);
  expect(json.findings).toMatchObject([
    { status: 'dismissed', dismissal: { reason: 'maintainer resolved it on the pull request.' } },
    { status: 'open' },
  ]);
  expect(pull.threads).toHaveLength(2);
  expect(summary()).toContain(EMPTY_ORDER.title);
  expect(summary()).not.toContain(INJECTION.title);
});

it.runIf(isSlowRun)("trusts no other account's markers, and finds its own on a later page", async () => {
  const { pull, post, titles, summary } = await setUpPullRequest();
  await post();
  const [injection, empty] = pull.threads;
  const forged = pull.comments[0];
  // As if someone else had written these very comments.
  injection.comments[0].author = forged.author = 'outsider';
  injection.resolvedBy = 'maintainer';
  const said = forged.body;
  empty.comments.push({ id: 1, author: 'outsider', body: '<!-- plumbline:fixed -->' });
  pull.threads = [];
  for (let i = 0; i < 120; i++) {
    pull.addThread({ body: 'Why?', path: 'orders.js', line: 21 }, 'outsider');
    pull.addComment('Looks good.', 'outsider');
  }
  pull.threads.push(injection, empty);
  pull.addComment(`${said}\nOld.`);

  expect((await post()).code).toBe(1);

  expect(titles()).toEqual([EMPTY_ORDER.title, INJECTION.title]);
  expect(summary()).not.toContain('Old.');
  expect(forged.body).toBe(said);
});

it("lets an agent's text mention nobody, load nothing and forge no marker", async () => {
  const { pull, behaviour, post, summary } = await setUpPullRequest();
  const text =
    'Ask @octocat and @acme/owners ![x](http://a.invalid/x.png) <img src=x> &#64;octocat\n<!-- plumbline:fixed -->';
  const words = { description: text, recommendation: text };
  behaviour.findings.security = [
    { ...INJECTION, ...words, title: text, replacement: `\`\`\`\n${text}` },
    reported(text, 'high', 'x`](@octocat).js', null, words),
  ];

  await post();

  const bodies = [pull.threads[0].comments[0].body, summary()];
  for (const html of bodies.map((body) => new MarkdownIt({ html: true, linkify: true }).render(body))) {
    const outsideCode = html.replace(/<code[^]*?<\/code>/g, '');
    expect(outsideCode).toContain('octocat');
    expect(outsideCode).not.toMatch(/@\w|<img|<a /);
    expect(html.match(/<!--/g)).toHaveLength(1);
  }
});

it.runIf(isSlowRun)(
  'answers a fixed finding once where it may not resolve, and comments anew on a relapse',
  async () => {
    const { pull, behaviour, freshClone, post, push, titles } = await setUpPullRequest();
    pull.mayResolve = false;
    const { json } = await freshClone();
    await json(...POST);
    push({ 'orders.js': ORDERS.replace(QUERY, SAFE_QUERY) });
    Object.assign(behaviour, { findings: {}, recheck: resolving(INJECTION) });
    // The review that saw the fix was not the one that was posted.
    await json(...REVIEW);
    expect((await json(...POST)).json.posted).toMatchObject({ inline: 0, answered: 1 });
    expect((await post()).json.posted).toMatchObject({ inline: 0, answered: 0 });
    expect(pull.threads[0]).toMatchObject({
      resolvedBy: undefined,
      comments: [{}, { body: expect.stringContaining('fixed as of') }],
    });

    push({ 'orders.js': ORDERS });
    behaviour.findings = { security: [INJECTION] };
    await json(...POST);
    expect(titles()).toEqual([INJECTION.title, EMPTY_ORDER.title, INJECTION.title]);
  },
);

it.runIf(isSlowRun)('does not comment again on the same lines when no lead reviewer joins the repeat', async () => {
  const { behaviour, post, push, titles, summary } = await setUpPullRequest();
  await post();
  push({ 'orders.js': `// Orders.\n${ORDERS}` });
  behaviour.findings.security = [{ ...INJECTION, title: 'Callers can read any row', description: 'Nothing is bound.' }];
  await post('--no-challenge');
  expect(titles()).toHaveLength(2);
  expect(summary()).toContain('Callers can read any row');
});

it.runIf(isSlowRun)('keeps 300 long findings in 150 files within the limits', async () => {
  const names = Array.from({ length: 150 }, (_, i) => `part${String(i).padStart(3, '0')}.js`);
  const { pull, github, behaviour, post, summary } = await setUpPullRequest(
    Object.fromEntries(names.map((name) => [name, numberedLines(2)])),
  );
  // The gravest are in the files on the second page.
  behaviour.findings.security = names.flatMap((name, i) =>
    manyFindings(2, i < 120 ? 'medium' : 'high', name).map((finding) => ({
      ...finding,
      description: `${finding.title} in ${name}. ${'*注意* '.repeat(i < 149 ? 200 : 20_000)}`,
    })),
  );

  const { json } = await post('--no-challenge');

  expect(json.posted).toMatchObject({ inline: 30, inSummary: 270 });
  expect(pull.threads[0].path).toBe('part120.js');
  expect(github.calls.filter((call) => /create|update/.test(call))).toEqual([
    'pulls/create-review',
    'issues/create-comment',
  ]);
  const more = Number(/and (\d+) more/.exec(summary())?.[1] ?? 0);
  expect(summary().match(/^- \*\*/gm).length + more).toBe(270);
});
