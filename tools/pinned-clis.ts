import { readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { installOnce, NPM_INSTALL, runTool } from './cache';

function installPackage(name: string, spec: string): string {
  const folder = installOnce(name, spec, (target) => {
    writeFileSync(path.join(target, 'package.json'), '{ "private": true }');
    runTool('npm', [...NPM_INSTALL, spec], target);
  });
  return path.join(folder, 'node_modules');
}

/** The real Claude CLI, at the version whose behaviour the adapter was written against. */
export function pinnedClaude(): string {
  const scope = path.join(installPackage('claude', '@anthropic-ai/claude-code@2.1.353'), '@anthropic-ai');
  // The binary is in the package for this platform. Only the skipped install script would link it.
  const platform = readdirSync(scope).find((name) => name.startsWith('claude-code-'));
  if (!platform) throw new Error(`Claude Code has no build for ${process.platform} on ${process.arch}.`);
  return path.join(scope, platform, process.platform === 'win32' ? 'claude.exe' : 'claude');
}
