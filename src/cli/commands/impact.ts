import { Option, type Command } from 'commander';
import type { Scope } from '../../core/git/scope';
import { analyseImpact } from '../../core/knowledge/impact/impact';
import { listImpact } from '../../core/knowledge/impact/terminal-output';
import { answerWith, currentRepository, EXIT, styleFor } from '../reply';

interface Flags {
  base?: string;
  staged?: boolean;
}

export function addImpact(program: Command): void {
  const command = program
    .command('impact')
    .description('show which domains, topics and outside systems a change reaches; calls no agent')
    .option('--base <ref>', 'everything since the branch left this ref')
    .addOption(new Option('--staged', 'the staged changes').conflicts('base'));
  answerWith(command, async (flags: Flags) => {
    const root = await currentRepository();
    const impact = await analyseImpact(root, scopeOf(flags));
    return {
      json: { ...impact, report: impact.report ?? null },
      text: listImpact(impact, styleFor(root)),
      problems: impact.problems,
      code: EXIT[impact.outcome],
    };
  });
}

function scopeOf({ base, staged }: Flags): Scope {
  if (base !== undefined) return { kind: 'base', ref: base };
  return { kind: staged ? 'staged' : 'default' };
}
