import * as z from 'zod';
import { unique } from '../../src/core/collections';
import { digest } from '../../src/core/text/digest';
import { oneLine } from '../../src/core/text/plain';

export interface Reported {
  title: string;
  description: string;
}

/** One finding as a user sees it, with the reports that it holds. */
export interface Shown {
  tier: 'now' | 'minor';
  reports: Reported[];
}

export const labelsSchema = z.object({
  problems: z.array(
    z.object({ ids: z.array(z.string()), summary: z.string(), rating: z.enum(['blocker', 'worth', 'nit', 'wrong']) }),
  ),
});
type Labels = z.infer<typeof labelsSchema>;

/** By its words, so that a report has the same id in every run and build. It also shuffles them. */
export function idOf({ title }: Reported): string {
  return digest(oneLine(title)).slice(0, 6);
}

/** Counts what one way of reviewing showed of a change. A finding counts as the problem that its own title names. */
export function score(shown: Shown[], { problems }: Labels): Record<string, number> {
  const problemOf = (report: Reported): Labels['problems'][number] | undefined =>
    problems.find(({ ids }) => ids.includes(idOf(report)));
  const matters = (problem?: Labels['problems'][number]): boolean =>
    problem?.rating === 'blocker' || problem?.rating === 'worth';
  const leads = (findings: Shown[]): ReturnType<typeof problemOf>[] =>
    findings.map(({ reports }) => problemOf(reports[0]!));
  const now = leads(shown.filter(({ tier }) => tier === 'now'));
  const [distinct, titled] = [unique(now), unique(leads(shown))];
  const joinedAway = unique(shown.flatMap(({ reports }) => reports.map(problemOf))).filter(
    (problem) => !titled.includes(problem),
  );
  return {
    now: now.length,
    minor: shown.length - now.length,
    'blockers now': distinct.filter((problem) => problem?.rating === 'blocker').length,
    'of blockers': problems.filter(({ rating }) => rating === 'blocker').length,
    'worth now': distinct.filter(matters).length,
    'worth folded': titled.filter((problem) => matters(problem) && !distinct.includes(problem)).length,
    'of worth': problems.filter(matters).length,
    'nits now': now.filter((problem) => problem?.rating === 'nit').length,
    'wrong now': now.filter((problem) => problem?.rating === 'wrong').length,
    'repeats now': now.length - distinct.length,
    'worth under another title': joinedAway.filter(matters).length,
    unlabelled: now.filter((problem) => !problem).length,
  };
}
