import type { FrontMatter } from './front-matter';

/** One tool's way of keeping rules. */
export interface RuleFormat {
  /** From the folder that it applies to. */
  glob: string;
  /** Also counts in folders below the root. */
  isNested?: boolean;
  /** Written for reviewers, so it comes first when room is short. */
  isForReview?: boolean;
  /** How it names a file to take in. The first group is the path. */
  imports?: RegExp;
  /** When a file with this front matter applies. Without this function, always. */
  when?: (matter: FrontMatter) => Applies;
}

/** A list is globs. `described`: an agent is told of it, and decides whether to read it. */
export type Applies = 'always' | 'described' | 'never' | string[];

const AT_PATH = /(?<=^|\s)@((?:\\ |[^\s`])+)/g;

const scoped = (globs: string[], otherwise: Applies): Applies => (globs.length ? globs : otherwise);
const byPaths = (matter: FrontMatter): Applies => scoped(matter.list('paths'), 'always');

function byMode(key: string, globsKey: string, modes: Record<string, Applies>): (matter: FrontMatter) => Applies {
  return (matter) => modes[matter.text(key).toLowerCase()] ?? scoped(matter.list(globsKey), 'always');
}

function cursorRule(matter: FrontMatter): Applies {
  if (matter.text('alwaysApply').toLowerCase() === 'true') return 'always';
  return scoped(matter.list('globs'), matter.text('description') ? 'described' : 'never');
}

function copilotRule(matter: FrontMatter): Applies {
  return matter.list('excludeAgent').includes('code-review') ? 'never' : scoped(matter.list('applyTo'), 'described');
}

const windsurfRule = byMode('trigger', 'globs', { always_on: 'always', model_decision: 'described', manual: 'never' });
const kiroRule = byMode('inclusion', 'fileMatchPattern', { always: 'always', auto: 'described', manual: 'never' });
const augmentRule = byMode('type', 'paths', { agent_requested: 'described', manual: 'never' });

export const REVIEW_FILE = 'REVIEW.md';
export const CODERABBIT = '.coderabbit.{yaml,yml}';

export const RULE_FORMATS: RuleFormat[] = [
  ...[REVIEW_FILE, '.claude/REVIEW.md', '.cursor/BUGBOT.md', '.greptile/rules.md'].map((glob) => ({
    glob,
    isNested: true,
    isForReview: true,
  })),
  { glob: '.qwen/review-rules.md', isForReview: true },
  { glob: CODERABBIT, isForReview: true },
  ...['CLAUDE.md', '.claude/CLAUDE.md', 'GEMINI.md'].map((glob) => ({ glob, isNested: true, imports: AT_PATH })),
  ...['AGENTS.override.md', 'AGENTS.md', 'AGENT.md', '.cursorrules', '.windsurfrules'].map((glob) => ({
    glob,
    isNested: true,
  })),
  { glob: '.claude/rules/**/*.md', isNested: true, imports: AT_PATH, when: byPaths },
  { glob: '.cursor/rules/**/*.mdc', isNested: true, imports: AT_PATH, when: cursorRule },
  { glob: '.github/copilot-instructions.md' },
  { glob: '.github/instructions/**/*.instructions.md', when: copilotRule },
  { glob: '.clinerules' },
  { glob: '.clinerules/*.{md,txt}', when: byPaths },
  { glob: '.windsurf/rules/*.md', when: windsurfRule },
  { glob: '.devin/rules/*.md', when: windsurfRule },
  { glob: '.kiro/steering/*.md', imports: /#\[\[file:([^\]]+)\]\]/g, when: kiroRule },
  { glob: '.augment/rules/*.md', when: augmentRule },
  { glob: '.workflow/project-{tech,guidelines}.json' },
];
