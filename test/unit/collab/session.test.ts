import { expect, it } from 'vitest';
import { ecwSessionFor } from '../../../src/core/collab/ecw-session-files';
import { Repository } from '../../support/repository';

const ID = '20240102-0930';
const REQUIREMENT = 'Renew a loan';
const state = (next: string) => `- **Risk Level**: P3\n- **Next**: ${next}\n`;

async function sessionWith(files: Record<string, string>) {
  const entries = Object.entries({ 'session-state.md': state('ecw:domain-collab'), ...files });
  const { root } = new Repository().write(
    Object.fromEntries(entries.map(([name, text]) => [`.claude/ecw/session-data/${ID}/${name}`, text])),
  );
  return ecwSessionFor(root, REQUIREMENT, ['loans', 'fines']);
}

it('uses a session that has only been rated, with its risk', async () => {
  expect(await sessionWith({})).toMatchObject({ id: ID, risk: 'P3' });
});

it('uses the session of an unfinished analysis of the same requirement, without its risk', async () => {
  const files = { 'requirements-summary.md': `${REQUIREMENT}\r\n`, 'domain-collab-r1.md': 'Said.' };
  expect(await sessionWith(files)).toMatchObject({ id: ID, risk: undefined });
});

it.each<[string, Record<string, string>]>([
  ['a report on this requirement', { 'requirements-summary.md': REQUIREMENT, 'domain-collab-report.md': 'Settled.' }],
  ['another requirement', { 'requirements-summary.md': 'Waive a fine' }],
  ["other work's assessment", { 'phase2-assessment.md': 'P0' }],
  ['work that is being built', { 'session-state.md': state('ecw:impl-verify') }],
])('leaves alone a session with %s', async (_, files) => {
  const { id, risk } = await sessionWith(files);
  expect([id > ID, risk]).toEqual([true, undefined]);
});
