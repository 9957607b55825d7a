import type { Dimension } from '../config/review-settings';

interface Traits {
  /** Opens the id of its findings. */
  prefix: string;
  minutes: number;
  summary: string;
  categories: string[];
}

const traits = (prefix: string, minutes: number, summary: string, categories: string): Traits => ({
  prefix,
  minutes,
  summary,
  categories: categories.split(' '),
});

export const DIMENSION_TRAITS: Record<Dimension, Traits> = {
  security: traits(
    'sec',
    60,
    'Injection, access control, exposed data',
    'injection authentication authorization encryption input-validation access-control data-exposure',
  ),
  architecture: traits(
    'arc',
    60,
    'Layers, coupling, dependency cycles',
    'coupling cohesion layering dependency pattern-violation scalability separation-of-concerns',
  ),
  'action-items': traits(
    'act',
    40,
    'Unmet requirements, release blockers',
    'requirement-coverage acceptance-criteria documentation deployment-readiness missing-functionality',
  ),
  quality: traits(
    'qua',
    40,
    'Wrong results, error handling, duplication',
    'correctness code-smell duplication complexity naming error-handling testability readability',
  ),
  performance: traits(
    'per',
    60,
    'Repeated queries, leaks, blocking calls',
    'n-plus-one inefficient-query memory-leak blocking-operation caching resource-usage',
  ),
  maintainability: traits(
    'mai',
    40,
    'Dead code, long methods, debt',
    'technical-debt magic-number long-method large-class dead-code commented-code',
  ),
  'best-practices': traits(
    'bes',
    40,
    "The project's conventions, deprecated APIs",
    'convention-violation anti-pattern deprecated-api missing-validation inconsistent-style',
  ),
};

export function dimensionOfCategory(category: string, among: Dimension[]): Dimension {
  return (
    among.find((dimension) => DIMENSION_TRAITS[dimension].categories.includes(category)) ??
    (among.includes('quality') ? 'quality' : among[0]!)
  );
}
