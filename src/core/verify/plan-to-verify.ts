import path from 'node:path';
import { InputError } from '../errors';
import { readExecution } from '../execute/execution';
import { describePlanTask } from '../execute/plan-context';
import { findPlan } from '../plan/folder';
import { filesOf, type SavedPlan } from '../plan/plan';
import { requestTitle } from '../plan/request';
import { MEGABYTE, readText } from '../store/files';
import { relativeTo } from '../store/paths';
import { splitLines } from '../text/lines';
import { list, paragraphs } from '../text/markdown';
import { withoutHidden } from './formats/blocks';
import { readPlanCriteria, refuseLongText, type Stated } from './requirements';
import type { Planned } from './verify-input';

const FILE_BULLET =
  /^[\s*+•-]*(?:\[[ x]\]\s[\s*]*)?(create|modify|test|delete|新建|创建|修改|测试|删除)[*\s]*[:：][*\s]*(.+)/i;
const CODE_BLOCK = /^[ \t]*(```|~~~)[\s\S]*?(?:^[ \t]*\1|$(?![\s\S]))/gm;

export interface PlanToVerify {
  planned: Planned;
  criteria: Stated[];
  /** The task that it was made for. */
  task: string;
  saved?: SavedPlan;
  /** The working tree before it was carried out. */
  checkpoint?: string;
}

/** A plan of Plumbline's or CCW's, or ECW's Markdown. */
export async function readPlanToVerify(root: string, given: string): Promise<PlanToVerify> {
  if (/\.(md|markdown)$/i.test(given)) return openMarkdownPlan(root, given);
  const saved = await findPlan(root, given, root);
  const { source, title, requirements, notes, plan, clarifications } = saved;
  const text = paragraphs(
    plan.summary,
    plan.approach,
    clarifications.length > 0 &&
      `Decided beforehand:\n${list(clarifications.map(({ question, answer }) => `${question} ${answer}`))}`,
    notes && `The user added this when approving it, and it overrules the plan:\n${notes}`,
    ...plan.tasks.map((task) =>
      paragraphs(describePlanTask(task), task.depends_on.length > 0 && `Follows: ${task.depends_on.join(', ')}`),
    ),
  );
  const files = plan.tasks.flatMap((task) =>
    filesOf(task).map((file) => ({
      file,
      task: task.id,
      isDeleted: file === task.file && /^delete/i.test(task.action),
    })),
  );
  return {
    saved,
    planned: { source, title, text, files: inside(root, files) },
    criteria: plan.tasks.flatMap(({ id, acceptance }) =>
      acceptance.map((each, i) => ({ id: `${id}.${i + 1}`, text: each })),
    ),
    task: paragraphs(requirements, notes),
    checkpoint: (await readExecution(root, source))?.checkpoint,
  };
}

async function openMarkdownPlan(root: string, given: string): Promise<PlanToVerify> {
  const file = path.resolve(root, given);
  const text = (await readText(file, MEGABYTE))?.replace(/\r\n?/g, '\n');
  if (!text?.trim()) throw new InputError(text === undefined ? `There is no plan at ${given}.` : `${given} is empty.`);
  refuseLongText(given, text);
  let task = 'The plan';
  const files = splitLines(withoutHidden(text).replace(CODE_BLOCK, '')).flatMap((line) => {
    task = /^#+\s*((?:task|任务)\s*\d+)/i.exec(line)?.[1] ?? task;
    const [, verb = '', rest = ''] = FILE_BULLET.exec(line) ?? [];
    // What follows the names, such as "(to call `db.save`)" or "- see `a/b.ts`", is a remark.
    const listed = /^(?:`[^`]+`(?:[\s,，、]|and)*)+/.exec(rest)?.[0] ?? rest.split(/\s/, 1)[0]!;
    return (listed.includes('`') ? listed.split('`').filter((_, i) => i % 2) : listed.split(/[,，、（]/, 1))
      .map((name) => name.replace(/:[\w,-]{1,40}(?::\d+)?$/, '').trim())
      .filter((name) => !/\s|\)$|^n\/a$/i.test(name) && /[/\\]|\.[a-z]\w{0,9}$/i.test(name))
      .map((name) => ({ file: name, task, isDeleted: /delete|删除/i.test(verb) }));
  });
  const source = relativeTo(root, file) ?? file;
  return {
    planned: { source, title: requestTitle(text), text, files: inside(root, files) },
    criteria: readPlanCriteria(given, text),
    task: '',
  };
}

function inside(root: string, files: Planned['files']): Planned['files'] {
  return files.flatMap((entry) => {
    const file = relativeTo(root, entry.file.replaceAll('\\', '/'));
    return file ? { ...entry, file } : [];
  });
}
