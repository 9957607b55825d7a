import { describe, expect, it } from 'vitest';
import { isPlainCommand } from '../../../src/core/agents/permitted-commands';
import { AGENTS } from '../../../src/core/agents/registry';

describe('an entry of the command list', () => {
  it.each(['npm test', 'go test ./...', './gradlew :app:test', 'CI=1 pytest -k "not slow"'])('can be %j', (entry) => {
    expect(isPlainCommand(entry)).toBe(true);
  });

  it.each(['', ' ', '*', 'npm:*', '--tools=default', 'a) Bash(rm', 'a\nrm', 'a && rm', 'a; rm', 'a $(rm)', 'a\\'])(
    'cannot be %j',
    (entry) => {
      expect(isPlainCommand(entry)).toBe(false);
    },
  );
});

describe.each(Object.values(AGENTS))('$id in a terminal', (agent) => {
  it('is given the brief, and a prompt that cannot pass for a flag', () => {
    const args = agent.interactiveArguments('/my repo/brief.md', '--yolo');
    const options = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;

    expect(args.join(' ')).toMatch(/\/my repo\/brief\.md.*--yolo$/);
    expect(options.filter((option) => option.startsWith('--yolo'))).toEqual([]);
  });
});
