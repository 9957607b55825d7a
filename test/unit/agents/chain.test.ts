import { describe, expect, it } from 'vitest';
import { agentChoiceSchema, chainFor, type AgentChoice } from '../../../src/core/agents/chain';
import type { Role } from '../../../src/core/agents/ids';

const chain = (personal: AgentChoice, team: AgentChoice[] = [], role: Role = 'analysis') =>
  chainFor(role, { personal, team }).links.map(({ agent, model }) => (model ? `${agent}:${model}` : agent));

describe('a chain', () => {
  it.each([
    ['analysis', 'opus'],
    ['planning', 'opus'],
    ['implementation', 'sonnet'],
    ['verification', 'sonnet'],
    ['mechanical', 'haiku'],
  ] as const)('starts %s on %s and leaves the other agents their own models', (role, model) => {
    expect(chain({}, [], role)).toEqual([`claude:${model}`, 'gemini', 'qwen', 'codex']);
  });

  it("gives one of Claude's model names to Claude, wherever it stands", () => {
    expect(chain({ agents: ['codex', 'claude'], model: 'haiku' })).toEqual(['codex', 'claude:haiku']);
  });

  it('gives any other model to the first agent only', () => {
    expect(chain({ agents: ['codex', 'qwen', 'claude'], model: 'gpt-5' })).toEqual([
      'codex:gpt-5',
      'qwen',
      'claude:opus',
    ]);
  });

  it("keeps an entry's own model, colons included", () => {
    expect(chain({ agents: ['qwen:coder:30b'], model: 'other' })).toEqual(['qwen:coder:30b']);
  });

  it("puts a role before the general choice, and the user's choice before the team's", () => {
    const team = [{ agents: ['qwen'], roles: { mechanical: { agents: ['codex'] } } }, { agents: ['gemini'] }];
    expect(chain({}, team)).toEqual(['qwen']);
    expect(chain({}, team, 'mechanical')).toEqual(['codex']);
    expect(chain({ agents: ['gemini'] }, team, 'mechanical')).toEqual(['gemini']);
  });

  it("counts as named only by the user's own choice for that role", () => {
    const named = (personal: AgentChoice, team: AgentChoice[] = []) => chainFor('analysis', { personal, team }).named;
    expect(named({ agents: ['codex'] })).toBe(true);
    expect(named({ roles: { analysis: { agents: ['codex'] } } })).toBe(true);
    expect(named({ roles: { planning: { agents: ['codex'] } } })).toBe(false);
    expect(named({ model: 'opus' }, [{ agents: ['codex'] }])).toBe(false);
  });

  it("reads an agent's name in any letter case", () => {
    expect(agentChoiceSchema.parse({ agents: [' Codex:GPT-5 '] }).agents).toEqual(['codex:GPT-5']);
  });

  it.each([{ model: '--yolo' }, { agents: ['codex:-x'] }, { agents: ['cursor'] }, { agents: [] }])(
    'refuses %j',
    (choice) => expect(agentChoiceSchema.safeParse(choice).success).toBe(false),
  );
});
