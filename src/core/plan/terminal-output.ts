import { riskLabel } from '../knowledge/risk-labels';
import type { Colors } from '../runs/narration';
import { paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import { wrap } from '../text/wrap';
import { blindSpotsOf } from './blind-spots';
import { filesOf, type PlanTask, type SavedPlan } from './plan';
import { wavesOf } from './waves';

export function planFacts({ plan, own }: Pick<SavedPlan, 'plan' | 'own'>): string[] {
  const rating = own?.rating.length ? ` (${own.rating.join(', ')})` : '';
  const complexity = /^\w+$/.test(plan.complexity) ? `${plan.complexity} complexity${rating}` : plan.complexity;
  const risk = own?.risk ? `Risk ${riskLabel(own.risk)}` : '';
  return [risk, complexity, plan.estimated_time].filter(Boolean).map((fact) => oneLine(fact, 160));
}

export function listWaves({ plan, completed = [] }: SavedPlan): string {
  const lineOf = ({ id, title }: PlanTask): string =>
    `  ${oneLine(`${id}  ${title}`)}${completed.includes(id) ? ' (already completed)' : ''}`;
  return wavesOf(plan.tasks)
    .flatMap((wave, i) => [`Wave ${i + 1}`, ...wave.map(lineOf)])
    .join('\n');
}

/** The whole plan, for a terminal. */
export function listPlan(saved: SavedPlan, { colors, width }: { colors: Colors; width: number }): string {
  const { plan, clarifications, own } = saved;
  const blindSpots = blindSpotsOf(own?.challenge);
  const block = (text: string, lead = ''): string =>
    wrap(oneLine(text), width - lead.length)
      .map((line, i) => (i ? ' '.repeat(lead.length) : lead) + line)
      .join('\n');
  const taskBlock = (task: PlanTask): string =>
    [
      colors.bold(oneLine(`${task.id} ${task.title}`)),
      colors.dim(
        block(
          [task.action, filesOf(task).join(', '), task.depends_on.length && `after ${task.depends_on.join(', ')}`]
            .filter(Boolean)
            .join(' · '),
          '   ',
        ),
      ),
      block(task.description, '   '),
      ...task.implementation.map((step, i) => block(step, `   ${i + 1}. `)),
      ...task.acceptance.map((criterion) => block(criterion, '   ☐ ')),
    ]
      .filter(Boolean)
      .join('\n');
  return paragraphs(
    `${colors.bold(oneLine(saved.title))}${own?.isQuick ? colors.yellow(' (Quick Plan)') : ''}\n${colors.dim(planFacts(saved).join(' · '))}`,
    block(plan.summary),
    block(own?.riskReasons?.join(' ') ?? '', `${own?.risk}: `),
    block(plan.approach),
    clarifications
      .map(({ question, answer, assumed }) => block(`${question} ${assumed ? 'Assumed: ' : ''}${answer}`, '? '))
      .join('\n'),
    ...plan.tasks.map(taskBlock),
    plan.risks.map((risk) => block(risk, 'Risk: ')).join('\n'),
    ...blindSpots.map(({ title, severity, tasks, scenario, evidence, suggestion }) =>
      [
        colors[severity === 'fatal' ? 'red' : 'yellow'](
          block(`${title} (${[severity, ...tasks].join(', ')})`, 'Blind spot: '),
        ),
        block(`${scenario} ${evidence}`, '   '),
        block(suggestion, '   Fix: '),
      ]
        .filter(Boolean)
        .join('\n'),
    ),
    own?.challenge?.kind === 'done' &&
      !blindSpots.length &&
      'A fresh agent challenged this plan, and found no blind spot.',
    own?.challenge?.kind === 'failed' && colors.yellow(block(`This plan was not challenged. ${own.challenge.reason}`)),
  );
}
