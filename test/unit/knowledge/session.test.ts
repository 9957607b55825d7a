import { readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import {
  beginEcwSession,
  currentEcwSession,
  updateEcwSession,
  type SessionChanges,
} from '../../../src/core/knowledge/ecw-session';
import { edited, writeInside } from '../../../src/core/knowledge/rewrite';
import { trackKnowledge } from '../../../src/core/knowledge/tracker';
import type { RunRecord } from '../../../src/core/runs/record';
import { NO_SPEND } from '../../../src/core/runs/usage';
import { folderWith } from '../../support/domains';
import { Repository } from '../../support/repository';

const FOLDER = '.claude/ecw/session-data/20240102-0930';
const block = (name: string, body: string) => `<!-- ECW:${name}:START -->\n${body}\n<!-- ECW:${name}:END -->\n`;
const BULLETS =
  '- **Risk Level**: P1\n- **Domains**: loans, Fines\n- **Mode**: cross-domain\n- **Auto-Continue**: yes\n- **Baseline Commit**: 1234e567\n- **Next**: ecw:writing-plans';
const YAML =
  'risk_level: P1  # by hand\ndomains:\n- loans\n- fines\nauto_continue: true\nbaseline_commit: 1234e567\nnext: ecw:writing-plans';
const STATES = {
  A: [
    `${FOLDER}/session-state.md`,
    `# ECW Session State\n\n${block('STATUS', BULLETS)}\nA note.\n\n${block('LEDGER', '## Subagent Ledger\n\n| Phase | Agent | Type | Model | Est. Scale | Started | Duration |\n|--|--|--|--|--|--|--|')}`,
  ],
  B: [
    `${FOLDER}/session-state.md`,
    `# ECW Session State\n\n${block('STATUS', YAML)}\n${block('LEDGER', '- phase: first\n  agent: other')}`,
  ],
  C: [
    `${FOLDER}/session-state.json`,
    '{\n    "risk_level": "P1",\n    "next": "ecw:writing-plans",\n    "domains": ["loans", "fines"],\n    "auto_continue": true,\n    "baseline_commit": "1234e567",\n    "routing": ["a",   "b"],\n    "own": 1.0\n}\n',
  ],
  'the single file': ['.claude/ecw/session-state.md', `# ECW Session State\n\n${BULLETS}\n`],
};

const step = (name: string, state: string) => ({
  name,
  state,
  agent: 'claude',
  model: 'opus',
  durationMs: 1200,
  spend: NO_SPEND,
});
const RUN = {
  id: 'verify-1',
  startedAt: '2024-01-02T09:30:00Z',
  steps: [step('verify/round 1', 'done'), step('verify/round 2', 'stopped')],
} as RunRecord;

async function afterUpdate(file: string, content: string | Buffer, ...changes: SessionChanges[]) {
  const root = folderWith({ [file]: content });
  for (const change of changes) await updateEcwSession(root, (await currentEcwSession(root))!, change);
  return { bytes: readFileSync(path.join(root, file)), session: await currentEcwSession(root) };
}

describe.each(Object.entries(STATES))('a session in %s', (_, [file, text]) => {
  it('is read', async () => {
    expect(await currentEcwSession(folderWith({ [file]: text }))).toMatchObject({
      risk: 'P1',
      domains: ['loans', 'fines'],
      autoContinue: true,
      baselineCommit: '1234e567',
      next: 'ecw:writing-plans',
    });
  });

  it('keeps every other byte, its encoding and its line ends', async () => {
    const saved = (content: string) => iconv.encode(content.replaceAll('\n', '\r\n'), 'utf16le', { addBOM: true });
    const { bytes } = await afterUpdate(file, saved(text), { next: 'impact' });
    expect(bytes).toEqual(saved(text.replace('ecw:writing-plans', 'impact')));
  });

  it('takes a mode, and one ledger row for each step that ran', async () => {
    const changes = {
      mode: 'verification',
      risk: 'P0',
      domains: ['a', 'b'],
      ledger: RUN,
    } as const satisfies SessionChanges;
    const { bytes, session } = await afterUpdate(file, text, changes, changes);
    expect(String(bytes).match(/verify\/round \d/g)).toEqual(['verify/round 1']);
    expect(String(bytes).match(/working.mode\W+verification/gi)).toHaveLength(1);
    expect(session).toMatchObject({ risk: 'P0', domains: ['a', 'b'], autoContinue: true });
  });

  it('is followed by a new one in the same generation', async () => {
    const { root } = new Repository().write({ [file]: text });
    const begun = await beginEcwSession(root, { risk: 'P2', domains: ['loans'] });
    expect(await currentEcwSession(root)).toEqual(begun);
    expect(begun).toMatchObject({ risk: 'P2', domains: ['loans'], autoContinue: false, next: undefined });
    expect(readFileSync(path.join(root, begun.file), 'utf8')).toContain(
      /(\*\*Risk Level\*\*|"?risk_level"?):/.exec(text)![0],
    );
  });
});

it('has no current session when the last has ended, even if an older one has not', async () => {
  const files = {
    [STATES.A[0]]: STATES.A[1],
    '.claude/ecw/session-data/20240103-00ab/session-state.md': '- **Status**: ended (10:00)\n',
  };
  expect(await currentEcwSession(folderWith(files))).toBeUndefined();
});

it('makes a new session the last by name, whatever ids are there', async () => {
  const { root } = new Repository().write({ '.claude/ecw/session-data/29991231-fffe/session-state.md': STATES.A[1] });
  for (let turn = 0; turn < 3; turn++)
    expect((await beginEcwSession(root)).id).toBe((await currentEcwSession(root))!.id);
});

it('names the line of a damaged state', async () => {
  await expect(currentEcwSession(folderWith({ [STATES.C[0]]: '{\n"a": 1\n"b": 2}' }))).rejects.toThrow(
    'session-state.json:3: is not a JSON object',
  );
});

it('adds to a file in its own code page, and refuses what that cannot hold', () => {
  const add = (text: string) => `${text}订单\n`;
  const gbk = iconv.encode('# 图书馆借阅系统的说明\r\n', 'gbk');
  expect(edited('a.md', gbk, add)).toEqual(Buffer.concat([gbk, iconv.encode('订单\r\n', 'gbk')]));
  expect(() => edited('a.md', iconv.encode('Café rules\n', 'latin1'), add)).toThrow('Save it as UTF-8');
});

it('writes no report through a link to another file of the repository', async () => {
  const root = folderWith({ 'desk.ts': 'mine' });
  symlinkSync(path.join(root, 'desk.ts'), path.join(root, 'report.md'));
  await expect(writeInside(root, 'report.md', 'A report')).rejects.toThrow('report.md: is a link');
  expect(readFileSync(path.join(root, 'desk.ts'), 'utf8')).toBe('mine');
});

it('adds an entry to the doc tracker once, with its text kept as text', async () => {
  const file = '.claude/ecw/knowledge-ops/doc-tracker.md';
  const root = folderWith({ [file]: '# Ours' });
  for (let turn = 0; turn < 2; turn++)
    await trackKnowledge(root, 'Renew\nloans', [{ kind: 'doc-miss', file: 'a.md', note: '<b>\n### x' }]);
  expect(readFileSync(path.join(root, file), 'utf8')).toMatch(
    /^# Ours\n\n### \d{4}-\d\d-\d\d - Renew loans\n\n- \*\*doc-miss\*\*: `a.md` - \\<b\\> \\#\\#\\# x\n$/,
  );
});
