import type { Agent } from './agent';
import { claude } from './claude';
import type { AgentId } from './ids';

export const AGENTS = { claude } as Record<AgentId, Agent>;
