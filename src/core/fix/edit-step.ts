import { randomUUID } from 'node:crypto';
import * as z from 'zod';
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
  testCommand: string | undefined;
  onWritingCall: (call: string) => void;
}

/** One attempt by an agent that may edit the working tree, and run nothing but the tests. */
export function editStep(errand: Errand): Step<z.infer<typeof replySchema>> {
  const { subject, project, findings, history, testCommand, onWritingCall } = errand;
  return {
    name: `fix/edit ${subject}`,
    role: 'implementation',
    context: fixContext(project),
    task: fill(template, {
      findings,
      history,
      commands: `${testCommand ? 'Run the tests that bear on your edit.' : 'You may edit files, but run no command.'} If something is refused, do not look for a way round it.`,
      checks: `${testCommand ? 'runs all tests and ' : ''}has another agent check each finding`,
    }),
    schema: replySchema,
    timeoutMs: TIMEOUT_MS,
    access: 'write',
    commands: testCommand ? [testCommand] : [],
    // A saved reply would not bring its edits with it.
    salt: randomUUID(),
    onWritingCall,
    summarize: ({ summary }) => oneLine(summary, 160),
  };
}
