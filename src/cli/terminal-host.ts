import { createInterface } from 'node:readline/promises';
import pLimit from 'p-limit';
import type { Host, Question, RunEvent } from '../core/runs/host';
import { narrator } from '../core/runs/narration';
import { oneLine } from '../core/text/plain';
import { LiveLines } from './live-lines';
import { colorsFor, EXIT } from './reply';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs work with the terminal as its host: progress on stderr, Ctrl+C to cancel, and questions only on a terminal. */
export async function inTerminal<T>(verbose: boolean | undefined, work: (host: Host) => Promise<T>): Promise<T> {
  const colors = colorsFor(process.stderr);
  const narrate = narrator(colors);
  const live = new LiveLines(process.stderr, colors);
  const cancellation = new AbortController();
  const cancel = (): void => {
    if (cancellation.signal.aborted) process.exit(EXIT.incomplete);
    if (live.hasRun) live.print('Cancelling. Finished steps are kept.');
    cancellation.abort();
  };

  function onEvent(event: RunEvent): void {
    if (event.type === 'record') return live.show(event.record);
    const isShownLive =
      event.type === 'activity' ||
      (live.isOn && event.type === 'step' && event.step.state === 'running' && !event.step.passedOver.length);
    const line = isShownLive && !verbose ? undefined : narrate(event);
    if (line !== undefined) live.print(line);
  }

  const oneAtATime = pLimit(1);
  const ask = (question: Question): Promise<number | undefined> =>
    oneAtATime(() => live.paused(() => prompt(question, cancellation.signal, cancel)));
  // atomically's own listeners raise the signal again, which would count as a second Ctrl+C.
  for (const signal of SIGNALS) process.removeAllListeners(signal).on(signal, cancel);
  try {
    return await work({
      env: process.env,
      signal: cancellation.signal,
      onEvent,
      ask: process.stdin.isTTY && process.stderr.isTTY ? ask : undefined,
    });
  } catch (error) {
    // Ctrl+C also ends git and any open question, and what they then say is no fault of the input.
    throw cancellation.signal.aborted ? new Error('Cancelled.') : error;
  } finally {
    live.close();
    for (const signal of SIGNALS) process.off(signal, cancel);
  }
}

async function prompt(
  { message, choices }: Question,
  signal: AbortSignal,
  cancel: () => void,
): Promise<number | undefined> {
  const reader = createInterface({ input: process.stdin, output: process.stderr }).on('SIGINT', cancel);
  const closed = new Promise<string>((resolve) => reader.once('close', () => resolve('')));
  const read = async (text: string): Promise<string> =>
    (await Promise.race([reader.question(text, { signal }).catch(() => ''), closed])).trim();
  try {
    if (choices.length === 1) return /^y(es)?$/i.test(await read(`${oneLine(message)} [y/N] `)) ? 0 : undefined;
    const menu = choices.map(
      ({ label, description }, i) => `  ${i + 1}. ${oneLine(`${label}${description ? `: ${description}` : ''}`)}`,
    );
    console.error([oneLine(message), ...menu].join('\n'));
    for (let answer; (answer = await read(`1 to ${choices.length}, or Enter for none: `));) {
      if (choices[Number(answer) - 1]) return Number(answer) - 1;
    }
    return undefined;
  } finally {
    reader.close();
  }
}
