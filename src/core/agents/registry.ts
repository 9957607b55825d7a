import type { Agent } from './agent';
import { claude } from './claude';
import { codex } from './codex';
import { gemini } from './gemini';
import type { AgentId } from './ids';
import { qwen } from './qwen';

export const AGENTS: Record<AgentId, Agent> = { claude, gemini, qwen, codex };
