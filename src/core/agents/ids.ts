/** In the order of the default fallback chain. */
export const AGENT_IDS = ['claude', 'gemini', 'qwen', 'codex'] as const;
export type AgentId = (typeof AGENT_IDS)[number];

export const ROLES = ['analysis', 'planning', 'implementation', 'verification', 'mechanical'] as const;
export type Role = (typeof ROLES)[number];

export function isAgentId(name: string): name is AgentId {
  return (AGENT_IDS as readonly string[]).includes(name);
}
