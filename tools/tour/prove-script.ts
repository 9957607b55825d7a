import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import type { ModelRequest, Scripted } from '../model-server';

const tests = parse(readFileSync(new URL('prove-replies.yml', import.meta.url), 'utf8')) as { about: string }[];

/** Plays the agent that writes a test of a finding. */
export function provingTurn({ step, text }: ModelRequest): Scripted | undefined {
  if (!step.startsWith('prove/write')) return undefined;
  const title = /^title: (.+)$/m.exec(text)?.[1] ?? '';
  const test = tests.find(({ about }) => new RegExp(about, 'i').test(title));
  return { reply: test ?? { cannot: 'The tour has scripted tests for its two critical findings only.' } };
}
