import { describeBackground, describeRequest } from '../plan/draft';
import { filesOf, type PlanTask, type SavedPlan } from '../plan/plan';
import { readProjectContext } from '../runs/project-context';
import { fill } from '../runs/prompt';
import { paragraphs } from '../text/markdown';
import template from './context.md';

const section = (heading: string, lines: string[]): string | false =>
  lines.length > 0 && `${heading}\n${lines.join('\n')}`;

/** What every task of a plan is told. An interactive agent reads the project's own rules for itself. */
export async function planContext(
  root: string,
  saved: SavedPlan,
  { withProject }: { withProject: boolean },
): Promise<string> {
  const { plan, requirements, notes } = saved;
  const project = withProject && (await readProjectContext(root, plan.tasks.flatMap(filesOf))).text;
  const outline = plan.tasks.map(
    (task) => `- ${task.id}: ${task.title} (${filesOf(task).join(', ') || 'no file named'})`,
  );
  return fill(template, {
    goal: paragraphs(
      describeRequest(requirements),
      notes && `The user added this when approving it, and it overrules the plan:\n\n<notes>\n${notes}\n</notes>`,
    ),
    plan: paragraphs(
      plan.summary,
      plan.approach,
      section('Tasks:', outline),
      section(
        'Risks:',
        plan.risks.map((risk) => `- ${risk}`),
      ),
    ),
    known: paragraphs(describeBackground(saved), project && `## The project\n\n${project}`),
  });
}

export function describePlanTask(task: PlanTask): string {
  const { id, title, description, implementation, acceptance, reference } = task;
  const model = [reference.pattern, reference.files.join(', '), reference.examples].filter(Boolean);
  return paragraphs(
    `### ${id}: ${title}`,
    description,
    section(
      'Files to change:',
      filesOf(task).map((file) => `- ${file}`),
    ),
    section(
      'Steps:',
      implementation.map((step, i) => `${i + 1}. ${step}`),
    ),
    section(
      'Follow:',
      model.map((line) => `- ${line}`),
    ),
    section(
      'Acceptance criteria:',
      acceptance.map((criterion) => `- ${criterion}`),
    ),
  );
}
