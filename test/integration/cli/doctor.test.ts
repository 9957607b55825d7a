import { expect, it } from 'vitest';
import { library, P2, RIGHT, setUpLibrary } from '../verify/library';

it.each([
  ['component types by name', 'component_types:\n  - service\n  - { name: Job }\n', true],
  ['a component type with no name', 'component_types:\n  - { grep_pattern: x }\n', false],
  ['a timeout in words', 'verification:\n  test_timeout: soon\n', false],
])('ticks an ecw.yml with %s only if verify accepts it', async (_, text, isAccepted) => {
  const { json, verify } = await setUpLibrary(library(RIGHT, { '.claude/ecw/ecw.yml': text }));

  const { checks } = (await json('doctor')).json;

  expect(checks.find(({ name }) => name === 'Team settings').ok).toBe(isAccepted);
  expect((await verify(...P2)).code).toBe(isAccepted ? 0 : 2);
});
