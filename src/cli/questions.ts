import { createInterface } from 'node:readline/promises';
import type { OpenQuestion, Question } from '../core/runs/host';
import { oneLine } from '../core/text/plain';
import { wrapFor } from './wrapping';

/** One line from the user. Empty when input has ended or the run is cancelled. */
export type Read = (prompt: string) => Promise<string>;

export async function withReader<T>(
  signal: AbortSignal,
  cancel: () => void,
  talk: (read: Read) => Promise<T>,
): Promise<T> {
  const reader = createInterface({ input: process.stdin, output: process.stderr }).on('SIGINT', cancel);
  const closed = new Promise<string>((resolve) => reader.once('close', () => resolve('')));
  try {
    return await talk(async (prompt) =>
      (await Promise.race([reader.question(prompt, { signal }).catch(() => ''), closed])).trim(),
    );
  } finally {
    reader.close();
  }
}

function showMenu(heading: (string | undefined)[], choices: Question['choices']): void {
  const menu = choices.map(
    ({ label, description }, i) => `  ${i + 1}. ${oneLine(`${label}${description ? `: ${description}` : ''}`)}`,
  );
  console.error(
    wrapFor(process.stderr, [...heading.flatMap((line) => (line ? oneLine(line) : [])), ...menu].join('\n')),
  );
}

export async function ask({ message, choices }: Question, read: Read): Promise<number | undefined> {
  if (choices.length === 1) return /^y(es)?$/i.test(await read(`${oneLine(message)} [y/N] `)) ? 0 : undefined;
  showMenu([message], choices);
  for (;;) {
    const answer = await read(`1 to ${choices.length}, or Enter for none: `);
    if (!answer) return undefined;
    if (choices[Number(answer) - 1]) return Number(answer) - 1;
  }
}

export async function inquire(
  { message, detail, position, choices }: OpenQuestion,
  read: Read,
): Promise<string | undefined> {
  showMenu([position ? `${message} (${position})` : message, detail], choices);
  const answer = await read(
    choices.length ? 'A number, your own answer, or Enter to skip: ' : 'Your answer, or Enter to skip: ',
  );
  return choices[Number(answer) - 1]?.label ?? (answer || undefined);
}
