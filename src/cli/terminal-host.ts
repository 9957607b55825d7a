import pLimit from 'p-limit';
import type { Host, RunEvent } from '../core/runs/host';
import { narrator } from '../core/runs/narration';
import { plain } from '../core/text/plain';
import { LiveLines } from './live-lines';
import { terminalMachine } from './machine';
import { ask, inquire, withReader, type Read } from './questions';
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
  const prompt = <Answer>(talk: (read: Read) => Promise<Answer>): Promise<Answer> =>
    oneAtATime(() => live.paused(() => withReader(cancellation.signal, cancel, talk)));
  const questions: Pick<Host, 'ask' | 'inquire'> = {
    ask: (question) =>
      prompt((read) => {
        if (question.file) console.error(`\n${plain(question.file.content)}`);
        return ask(question, read);
      }),
    inquire: (inquiry) => prompt((read) => inquire(inquiry, read)),
  };
  // atomically's own listeners raise the signal again, which would count as a second Ctrl+C.
  for (const signal of SIGNALS) process.removeAllListeners(signal).on(signal, cancel);
  try {
    return await work({
      ...terminalMachine(),
      signal: cancellation.signal,
      onEvent,
      ...(process.stdin.isTTY && process.stderr.isTTY && questions),
    });
  } catch (error) {
    // Ctrl+C also ends git and any open question, and what they then say is no fault of the input.
    throw cancellation.signal.aborted ? new Error('Cancelled.') : error;
  } finally {
    live.close();
    for (const signal of SIGNALS) process.off(signal, cancel);
  }
}
