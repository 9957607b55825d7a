import { count } from '../text/format';
import type { Exploration } from './exploration';
import type { Complexity } from './plan';
import { namedFiles } from './request';

export interface Signals {
  files: number;
  integrationPoints: number;
  steps: number;
  architectureChange: boolean;
  unfamiliarTechnology: boolean;
  crossCutting: boolean;
}

export interface ComplexityRating {
  complexity: Complexity;
  score: number;
  reasons: string[];
}

/** Without an exploration, the words of the task are all there is. */
export function signalsOf(task: string, exploration: Exploration | undefined): Signals {
  const listedSteps = task.match(/^\s*(\d+[.)、]|[-*]) ?\S/gm)?.length ?? 0;
  return {
    files: exploration?.relevant_files.filter(({ role }) => role !== 'read').length ?? namedFiles(task).length,
    integrationPoints: exploration?.integration_points.length ?? 0,
    steps: Math.max(listedSteps, exploration?.estimated_steps ?? 0),
    architectureChange: !!exploration?.architecture_change || /\b(re-?)?architect|\bredesign|架构/i.test(task),
    unfamiliarTechnology: exploration?.unfamiliar_technology ?? false,
    crossCutting:
      !!exploration?.cross_cutting ||
      /\b(across (the|all)|throughout|every (module|service|package))\b|全局|跨模块/i.test(task),
  };
}

export function rateComplexity(signals: Signals): ComplexityRating {
  const { files, integrationPoints, steps } = signals;
  const factors: [points: number, reason: string][] = [
    [files > 8 ? 5 : files > 5 ? 4 : files > 2 ? 3 : 0, count(files, 'file')],
    [integrationPoints > 3 ? 2 : integrationPoints > 1 ? 1 : 0, count(integrationPoints, 'integration point')],
    [signals.architectureChange ? 3 : 0, 'an architecture change'],
    [signals.unfamiliarTechnology ? 2 : 0, 'unfamiliar technology'],
    [steps > 5 ? 1 : 0, count(steps, 'step')],
    [signals.crossCutting ? 2 : 0, 'cross-cutting reach'],
  ];
  const score = factors.reduce((total, [points]) => total + points, 0);
  return {
    score,
    complexity: score < 3 ? 'Low' : score < 6 ? 'Medium' : 'High',
    reasons: factors.flatMap(([points, reason]) => (points ? reason : [])),
  };
}
