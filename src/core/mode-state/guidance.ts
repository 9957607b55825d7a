import type { ModeName } from '../runs/workflows';
import autopilot from './guidance/autopilot.md';
import pipeline from './guidance/pipeline.md';
import ralph from './guidance/ralph.md';
import swarm from './guidance/swarm.md';
import team from './guidance/team.md';
import ultraqa from './guidance/ultraqa.md';
import ultrawork from './guidance/ultrawork.md';
import type { Hint } from './keywords/triggers';

const GUIDANCE: Record<ModeName, string> = { autopilot, pipeline, swarm, team, ultrawork, ultraqa, ralph };

const HINTS: Record<Hint, string> = {
  ralplan:
    'Draft a plan, have a subagent look for its flaws, and revise it until no objection stands. Edit nothing yet.',
  plan: 'Read the code first, then give a plan with its files, steps and checks. Edit nothing until it is approved.',
  tdd: 'Write a failing test first and see it fail, then the least code that passes it, then tidy up.',
  ultrathink: 'Weigh the alternatives and the ways in which each could fail before you act.',
  deepsearch:
    'Search the whole repository under several names, follow the callers, and give file and line for each hit.',
  analyze:
    'Trace the behaviour to its cause with evidence from the code, and keep what you saw apart from what you infer.',
  codex: 'If the user wants Codex for this, run "codex exec" with a self-contained prompt, and check its answer.',
  gemini: 'If the user wants Gemini for this, run "gemini -p" with a self-contained prompt, and check its answer.',
};

/** The last line of a reply that ends a mode. */
export function closingLine(mode: ModeName): string {
  return `[${mode} finished]`;
}

// Every line opens with "Plumbline:", which is how keyword detection knows it when it is pasted back.
export function guidanceFor(mode: ModeName): string {
  return `Plumbline: ${mode} mode is on for this conversation, at the user's request. ${GUIDANCE[mode].trim()} When the task is finished, or you have said why the rest cannot be done, end your reply with the line ${closingLine(mode)}`;
}

export function hintFor(hint: Hint): string {
  return `Plumbline: (${hint}) ${HINTS[hint]}`;
}
