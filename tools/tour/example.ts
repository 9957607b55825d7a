import { execFileSync } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { PROJECT } from '../cache';

/** Makes `root` a repository with the example committed, and its flawed change uncommitted. */
export function copyExample(root: string, env: NodeJS.ProcessEnv, readme?: string): void {
  const git = (...args: string[]): unknown => execFileSync('git', args, { cwd: root, env, stdio: 'pipe' });
  cpSync(path.join(PROJECT, 'example/base'), root, { recursive: true });
  if (readme) writeFileSync(path.join(root, 'README.md'), readme);
  git('init', '--quiet', '--initial-branch=main');
  git('config', 'user.name', 'Example');
  git('config', 'user.email', 'example@example.invalid');
  git('add', '--all');
  git('commit', '--quiet', '--message=Show an order');
  cpSync(path.join(PROJECT, 'example/change'), root, { recursive: true });
}
