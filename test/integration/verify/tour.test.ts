import { expect, it } from 'vitest';
import { copyExample } from '../../../tools/tour/example';
import { exampleScript } from '../../../tools/tour/script';
import { setUp, useRealCli } from '../../support/plumbline';
import { Repository } from '../../support/repository';

const REVIEW = ['review', '--quick', '--max-iterations', '0'];
const VERIFY = ['verify', '--requirements', 'docs/refunds.md', '--risk', 'P2'];

async function shop() {
  useRealCli();
  const rig = await setUp(exampleScript(), new Repository());
  copyExample(rig.repository.root, rig.env);
  return { ...rig, open: async () => (await rig.json('findings')).json.findings };
}

it.each([
  ['review', [REVIEW, VERIFY]],
  ['verification', [VERIFY, REVIEW]],
])('lists the TODO that both report once, when the %s comes first', async (_, commands) => {
  const { json, open } = await shop();
  for (const command of commands) expect((await json(...command)).code).toBe(1);
  const onTodo = (await open()).filter(({ file, line }) => file === 'src/payments/refunds.js' && line === 12);
  expect(onTodo.map(({ reports }) => reports.length)).toEqual([2]);
});

it("has a fix for each of the tour's findings, and does not report the fixed lines", async () => {
  const { json, open } = await shop();
  await json(...REVIEW);
  const ids = (await open()).map(({ id }) => id);
  expect(ids).toHaveLength(8);
  await json('fix', ...ids);
  expect(await open()).toEqual([]);
  expect((await json(...REVIEW, '--full')).code).toBe(0);
  expect(await open()).toEqual([]);
});
