import { expect, it } from 'vitest';
import { readDenyRules } from '../../../src/core/access/deny-rules';
import { Repository, temporaryFolder } from '../../support/repository';

it.each([
  ['Read(./secret/**)', 'secret/a/b.txt', true],
  ['Read(./secret/**)', 'src/secret.txt', false],
  ['Read(keys.txt)', 'deep/KEYS.TXT', true],
  ['Edit(keys.txt)', 'keys.txt', false],
  [`Read(./${'Größe.txt'.normalize('NFD')})`, 'Größe.txt', true],
  ['Read(./Größe.txt)', 'Größe.txt'.normalize('NFD'), true],
])('with %s, reading %s is denied: %s', async (rule, file, isDenied) => {
  const { root } = new Repository().write({
    '.claude/settings.json': JSON.stringify({ permissions: { deny: [rule] } }),
  });
  const rules = await readDenyRules(root, { HOME: temporaryFolder() });
  expect(Boolean(rules.reasonFor(file))).toBe(isDenied);
});
