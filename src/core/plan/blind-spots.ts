import type { Say } from '../knowledge/language';
import { inline, list, paragraphs } from '../text/markdown';
import type { Challenge } from './challenge-schema';

type BlindSpot = Extract<Challenge, { kind: 'done' }>['blindSpots'][number];

export function blindSpotsOf(challenge: Challenge | undefined): BlindSpot[] {
  return challenge?.kind === 'done' ? challenge.blindSpots : [];
}

/** What sends a plan back to have them fixed. */
export function feedbackOn(blindSpots: BlindSpot[]): string {
  const items = blindSpots.map(({ title, scenario, suggestion }) => `${title}: ${scenario} ${suggestion}`.trim());
  return `Close these blind spots:\n${list(items)}`;
}

/** `spec-challenge-report.md`. */
export function challengeReport(title: string, challenge: Challenge, say: Say): string {
  const labelled = (label: string, text: string): string[] => (text ? [`**${label}** ${inline(text)}`] : []);
  const sections = blindSpotsOf(challenge).map(({ title, severity, tasks, scenario, evidence, suggestion }, i) =>
    paragraphs(
      `## ${i + 1}. ${inline(title)}`,
      list([
        ...labelled(say('Severity:', '严重程度：'), severity),
        ...labelled(say('Tasks:', '相关任务：'), tasks.join(', ')),
        ...labelled(say('Scenario:', '场景：'), scenario),
        ...labelled(say('Evidence:', '依据：'), evidence),
        ...labelled(say('Suggestion:', '建议：'), suggestion),
      ]),
    ),
  );
  return `${paragraphs(
    `# ${say('Challenge of the plan', '方案挑战')}: ${inline(title)}`,
    challenge.kind === 'failed'
      ? `${say('The plan was not challenged.', '未能完成挑战。')} ${inline(challenge.reason)}`
      : paragraphs(...sections) || say('No blind spot was found.', '未发现盲点。'),
  )}\n`;
}
