import { readdirSync } from 'node:fs';
import path from 'node:path';
import { installPackage } from './cache';

const WINDOWS = process.platform === 'win32';

/** The launcher that npm makes, as a user would have it. */
function installCommand(name: string, spec: string, command = name): string {
  return path.join(installPackage(name, spec), '.bin', WINDOWS ? `${command}.cmd` : command);
}

/** The real Claude CLI, at the version whose behaviour the adapter was written against. */
export function pinnedClaude(): string {
  const scope = path.join(installPackage('claude', '@anthropic-ai/claude-code@2.1.353'), '@anthropic-ai');
  // The binary is in the package for this platform. Only the skipped install script would link it.
  const platform = readdirSync(scope).find((name) => name.startsWith('claude-code-'));
  if (!platform) throw new Error(`Claude Code has no build for ${process.platform} on ${process.arch}.`);
  return path.join(scope, platform, WINDOWS ? 'claude.exe' : 'claude');
}

export function pinnedGemini(): string {
  return installCommand('gemini', '@google/gemini-cli@0.72.0');
}

export function pinnedCodex(): string {
  return installCommand('codex', '@openai/codex@0.177.3');
}

/** A plain install picks the old one on Node 20 and the new one from Node 22 on, and they behave differently. */
export const QWEN_VERSIONS = { old: '0.15.10', new: '0.24.4' };
export type QwenRelease = keyof typeof QWEN_VERSIONS;

export function pinnedQwen(release: QwenRelease = 'old'): string {
  return installCommand(`qwen-${release}`, `@qwen-code/qwen-code@${QWEN_VERSIONS[release]}`, 'qwen');
}
