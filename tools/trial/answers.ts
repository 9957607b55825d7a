import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Script } from '../model-server';

/** A folder of prompts and their answers. `NAME.prompt.md` is written here, and whoever answers writes `NAME.json`. */
export class Answers {
  /** The prompts that have no answer yet. */
  readonly waiting: string[] = [];

  constructor(
    private readonly folder: string,
    /** The steps whose prompt differs in each replay, as one that holds a test's timings does. */
    private readonly varying?: RegExp,
  ) {}

  /** An answer to an earlier wording of the prompt is set aside. */
  to(step: string, prompt: string): unknown {
    const base = path.join(this.folder, step.replace(/[^\w+-]+/g, '-'));
    const [promptFile, answerFile] = [`${base}.prompt.md`, `${base}.json`];
    if (
      existsSync(answerFile) &&
      existsSync(promptFile) &&
      readFileSync(promptFile, 'utf8') !== prompt &&
      !this.varying?.test(step) &&
      !process.env.KEEP_ANSWERS
    )
      renameSync(answerFile, `${base}.outdated`);
    if (existsSync(answerFile)) return JSON.parse(readFileSync(answerFile, 'utf8'));
    mkdirSync(this.folder, { recursive: true });
    writeFileSync(promptFile, prompt);
    if (!this.waiting.includes(promptFile)) this.waiting.push(promptFile);
    return undefined;
  }

  /** A model that gives these answers. It records what Plumbline put in each request, without the CLI's own text. */
  asModel(): Script {
    return ({ step, text, body }) => {
      const schema = (body.tools as { name: string; input_schema: unknown }[]).find(
        ({ name }) => name === 'StructuredOutput',
      )?.input_schema;
      const system = (body as { system?: { text: string }[] }).system?.at(-1)?.text ?? '';
      const context = system.slice(Math.max(0, system.search(/^(# (Reviewing|Verifying) a change|## Ground rules)$/m)));
      const task = textsOf(body.messages).find((each) => each.includes(`\nStep: ${step}\n`)) ?? text;
      const reply = this.to(step, withSchema(`${context}\n\n${task}`, schema));
      return reply === undefined ? { status: 400, message: 'prompt is too long' } : { reply };
    };
  }
}

export function withSchema(prompt: string, schema: unknown): string {
  return `${prompt.trim()}\n\nThe reply is one JSON object of this schema:\n\n${JSON.stringify(schema)}\n`;
}

function textsOf(value: unknown): string[] {
  return typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(textsOf);
}
