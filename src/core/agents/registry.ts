import type { Agent } from './agent';
import { claude } from './claude/adapter';
import { codex } from './codex/adapter';
import { gemini } from './gemini/adapter';
import type { AgentId } from './ids';
import { qwen } from './qwen/adapter';

export const AGENTS: Record<AgentId, Agent> = { claude, gemini, qwen, codex };
