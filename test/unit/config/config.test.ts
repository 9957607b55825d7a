import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { chainFor } from '../../../src/core/agents/chain';
import { readConfig } from '../../../src/core/config/config';
import { temporaryFolder } from '../../support/repository';

const OWN = '.workflow/plumbline.yml';
const ECW = '.claude/ecw/ecw.yml';

function read(files) {
  const root = temporaryFolder();
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
    writeFileSync(path.join(root, file), content);
  }
  return readConfig(root);
}

const modelFor = (role, { team }) => chainFor(role, { personal: {}, team }).links[0].model;

describe('plumbline.yml', () => {
  const text = 'budget: 2.5\nreview:\n  failOn: High\n  exclude: [données]\n';

  it.each([
    ['plain', text],
    ['with a byte-order mark and CRLF', `\uFEFF${text.replaceAll('\n', '\r\n')}`],
    ['as UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['in a Windows code page', Buffer.from(text, 'latin1')],
  ])('reads the same when saved %s', async (_, content) => {
    const { team, review } = await read({ [OWN]: content });
    expect([team[0], review]).toEqual([{ budget: 2.5 }, { failOn: 'high', exclude: ['données'] }]);
  });

  it.each(['', '# nothing yet\n', 'review:\n  # failOn: high\n'])('sets nothing with %j', async (content) => {
    expect(await read({ [OWN]: content })).toMatchObject({ review: {}, files: [OWN] });
  });

  it.each([
    ['budget: 1\nreveiw:\n  failOn: high\n', '2: reveiw: no such setting'],
    ['review:\n  failOn: high\n  maxIterations: many\n', '3: review.maxIterations: expected'],
    ['review:\n  dimensions:\n    - security\n    - speed\n', '4: review.dimensions.1: expected one of security,'],
    ['budget: 1\nmodel: --dangerously-skip-permissions\n', '2: model: expected a model name'],
    ['\nclaudePath: ./claude\n', '2: claudePath: no such setting'],
    ['budget: 1\nbudget: 2\n', '2: Map keys must be unique'],
    ['review:\n\tfailOn: high\n', '2: Tabs are not allowed'],
    ['budget:\u00a01\nmodel: opus\n', '1: has a no-break space'],
    ['budget: 1\n---\nbudget: 2\n', '2: holds more than one'],
    ['# settings\n- security\n', '2: expected object'],
  ])('names the line of the mistake in %j', async (content, message) => {
    await expect(read({ [OWN]: content })).rejects.toThrow(`${OWN}:${message}`);
  });

  it('is named from the repository root when it is not text', async () => {
    await expect(read({ [OWN]: Buffer.from([1, 0, 0, 0, 2]) })).rejects.toMatchObject({ file: OWN });
  });
});

describe('ecw.yml', () => {
  const models = 'models:\n  defaults:\n    analysis: sonnet\n    verification: haiku\n';

  it('gives each role its model, unless plumbline.yml has another', async () => {
    const config = await read({ [ECW]: models, [OWN]: 'roles:\n  verification:\n    model: opus\n' });
    expect(['analysis', 'verification', 'mechanical'].map((role) => modelFor(role, config))).toEqual([
      'sonnet',
      'opus',
      'haiku',
    ]);
  });

  it('may hold placeholders and repeated keys that are none of our business', async () => {
    const config = await read({ [ECW]: `project:\n  name: {{name}}\ntdd: true\ntdd: false\n${models}` });
    expect(modelFor('analysis', config)).toBe('sonnet');
  });

  it('names the line of a model that is not one', async () => {
    await expect(read({ [ECW]: models.replace('haiku', '[a, b]') })).rejects.toThrow(
      `${ECW}:4: models.defaults.verification:`,
    );
  });
});
