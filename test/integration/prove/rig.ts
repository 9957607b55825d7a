import { expect } from 'vitest';
import type { ModelRequest, Scripted } from '../../../tools/model-server';
import { edit } from '../../support/plans';
import { model, reported, setUp } from '../../support/plumbline';
import { Repository, type Files } from '../../support/repository';

export const [FINE, TEST] = ['src/fine.js', 'test/fine.test.js'];
export const [WRONG, RIGHT] = ['return days * 30;', 'return days * 25;'];
export const fineWith = (line: string) => `export function fineFor(days) {\n  if (days < 1) return 0;\n  ${line}\n}\n`;

export const RED = 'assert.equal(fineFor(2), 50);';
export const GREEN = 'assert.equal(fineFor(0), 0);';

/** An agent's reply: a node:test file with these two bodies. */
export function written({
  failing = RED,
  control = GREEN,
  head = "import { fineFor } from '../src/fine.js';",
  file = TEST,
} = {}) {
  const content = `import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
${head}
test('no day is free', async () => { ${control} });
test('a day costs 25', async () => { ${failing} });
`;
  return { file, content, failing: 'a day costs 25', control: 'no day is free' };
}

export function lender(files: Files = {}) {
  const manifest = JSON.stringify({ type: 'module', scripts: { test: 'node --test' } });
  return new Repository().commit({ 'package.json': manifest, [FINE]: fineWith(WRONG), ...files });
}

export const TOO_DEAR = reported('A day costs too much', 'high', FINE, WRONG, { id: 'rate' });

interface Behaviour {
  /** In turn. The last is given again. */
  replies?: object[];
  /** For each attempt at a fix: the file, the old text and the new. */
  edits?: [string, string, string][];
  /** Imported, so that no agent is needed to get them. */
  findings?: object[];
  /** What reviewers report, by dimension. */
  reviews?: Record<string, object[]>;
  except?: (request: ModelRequest) => Scripted | undefined | false;
}

export async function setUpProofs(behaviour: Behaviour = {}, repository = lender()) {
  const { replies = [written()], edits = [], reviews, findings = reviews ? [] : [TOO_DEAR], except } = behaviour;
  let turns: Scripted[] = [];
  const own = (request: ModelRequest) => {
    if (request.step.startsWith('prove/write')) return { reply: replies.length > 1 ? replies.shift() : replies[0] };
    if (!request.step.startsWith('fix/edit')) return undefined;
    if (!request.turn) turns = edits.length ? edit(...edits.shift()!) : [];
    return turns[request.turn] ?? { reply: { summary: 'Edited it.' } };
  };
  const script = model({ findings: reviews, except: (request) => except?.(request) || own(request) });
  const rig = await setUp(script, repository);
  if (findings.length) {
    repository.write({ '.workflow/found.json': JSON.stringify({ findings }) });
    expect((await rig.json('import', '.workflow/found.json')).json.problems).toEqual([]);
    repository.write({ '.workflow/found.json': null });
  }
  return {
    ...rig,
    /** The finding's proof. */
    prove: async () => {
      const { json, stderr } = await rig.json('prove', 'rate', '--yes');
      expect(json?.outcome, stderr).toBe('passed');
      return json.findings[0].proof;
    },
    /** Ignored files too, but not Plumbline's own. */
    changes: () =>
      repository
        .git('status', '--porcelain', '--ignored', '--untracked-files=all')
        .split('\n')
        .filter((line) => line && !/^!! (\.workflow\/|node_modules$)/.test(line))
        .map((line) => line.trim()),
  };
}
