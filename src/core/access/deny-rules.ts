import { realpath } from 'node:fs/promises';
import path from 'node:path';
import picomatch from 'picomatch';
import { unique } from '../collections';
import type { Environment } from '../process/executable';
import { userHome } from '../process/user-home';
import { listField } from '../store/json';
import { readClaudeSettings } from './claude-settings';

/** What the user's and the project's Claude settings keep from agents. Nobody can be asked, so `ask` counts as `deny`. */
export interface DenyRules {
  /** In Claude Code's own form, with paths that hold wherever the rule is passed. */
  forClaude: string[];
  /** Globs from the repository's root. What may not be read may not be edited either. */
  read: string[];
  edit: string[];
  /** Why a file may not be read or edited, if a rule says so. */
  reasonFor(file: string, action?: 'read' | 'edit'): string | undefined;
}

const FILE_RULE = /^(Read|Edit|Write|MultiEdit|NotebookEdit)(?:\((.*)\))?$/s;

export async function readDenyRules(root: string, env: Environment = process.env): Promise<DenyRules> {
  const realRoot = await realpath(root);
  const roots = unique([root, realRoot]).map(asRulePath);
  const forClaude: string[] = [];
  const found: { isRead: boolean; globs: string[]; name: string }[] = [];
  for (const { scope, name, base, value } of await readClaudeSettings(root, env)) {
    for (const rule of ['deny', 'ask'].flatMap((kind) => listField(value.permissions, kind))) {
      if (typeof rule !== 'string') continue;
      const [, tool, given = ''] = FILE_RULE.exec(rule.trim()) ?? [];
      const pattern = given.trim().replace(/^\/(?!\/)/, () => `/${asRulePath(scope === 'project' ? root : base)}/`);
      if (!tool || !pattern) forClaude.push(rule);
      if (!tool) continue;
      const globs = unique(roots.flatMap((from) => globsOf(pattern || '**', from, asRulePath(userHome(env)))));
      found.push({ isRead: tool === 'Read', globs, name });
      if (pattern) forClaude.push(`${tool === 'Read' ? tool : 'Edit'}(${pattern})`);
    }
  }
  // macOS and Windows open a file whatever its letter case, and macOS however its accents are composed.
  const rules = found.map((rule) => ({
    ...rule,
    matches: picomatch(
      rule.globs.map((glob) => glob.normalize()),
      { dot: true, nocase: true },
    ),
  }));
  return {
    forClaude: unique(forClaude),
    read: unique(found.flatMap(({ isRead, globs }) => (isRead ? globs : []))),
    edit: unique(found.flatMap(({ globs }) => globs)),
    reasonFor(file, action = 'read') {
      const rule = rules.find(({ isRead, matches }) => (isRead || action === 'edit') && matches(file.normalize()));
      return rule && `denied in ${rule.name}`;
    },
  };
}

/** Rules name `C:\Users` as `/c/Users`. */
export function asRulePath(folder: string): string {
  return folder.replaceAll(path.sep, '/').replace(/^(\w):/, (_, drive: string) => `/${drive.toLowerCase()}`);
}

/** A pattern is read as in `.gitignore`: a bare name matches in every folder, and a folder covers all that it holds. */
function globsOf(pattern: string, root: string, home: string): string[] {
  if (pattern.startsWith('!')) return [];
  const whole = pattern.replace(/^~(?=\/)/, () => `/${home}`).replace(/(.)\/(\*\*)?$/, '$1');
  const relative = whole.replace(/^\.\/?(?=$|(?<=\/))/, '') || '**';
  const glob = whole.startsWith('/')
    ? below(root, whole)
    : relative.includes('/') || relative === '**'
      ? relative
      : `**/${relative}`;
  return glob === undefined ? [] : glob === '**' ? [glob] : [glob, `${glob}/**`];
}

/** The part of an absolute pattern that lies inside `root`. */
function below(root: string, pattern: string): string | undefined {
  const parts = pattern.split('/').filter(Boolean);
  for (const folder of root.split('/').filter(Boolean)) {
    const [part] = parts;
    if (part === undefined || part === '**') break;
    if (part !== folder && !picomatch.isMatch(folder, part, { dot: true, nocase: true })) return undefined;
    parts.shift();
  }
  return parts.join('/') || '**';
}
