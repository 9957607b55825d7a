import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { describeCommands } from '../edits/workplace';
import { commandsFor, type Suite } from '../project-tests/suites';
import { fill } from '../runs/prompt';
import type { Step } from '../runs/step';
import { oneLine } from '../text/plain';
import template from './edit.md';
import { fixContext } from './fix-prompt';

const TIMEOUT_MS = 30 * 60_000;

const replySchema = z.object({ summary: z.string().describe('For each id, what you changed or why you did not.') });

interface Errand {
  subject: string;
  project: string;
  findings: string;
  history: string;
  suites: Suite[];
  isApart: boolean;
}

/** One attempt by an agent that may edit the working tree, and run nothing but the tests. */
export function editStep(errand: Errand): Step<z.infer<typeof replySchema>> {
  const { subject, project, findings, history, suites, isApart } = errand;
  const commands = commandsFor(suites);
  return {
    name: `fix/edit ${subject}`,
    role: 'implementation',
    context: fixContext(project),
    task: fill(template, {
      findings,
      history,
      commands: describeCommands({ commands, suites, isApart }),
      checks: `${suites.length ? 'runs the tests and ' : ''}has another agent check each finding`,
    }),
    schema: replySchema,
    timeoutMs: TIMEOUT_MS,
    access: 'write',
    commands,
    // A saved reply would not bring its edits with it.
    salt: randomUUID(),
    summarize: ({ summary }) => oneLine(summary, 160),
  };
}
