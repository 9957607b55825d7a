import { ProgressLocation, window } from 'vscode';
import type { Caller } from '../../core/github/gh';
import { literalText } from '../messages';
import { machine } from '../settings';

/** Talks to GitHub under a notification, which also shows a wait for the rate limit. Undefined when it is cancelled. */
export async function withGitHub<T>(title: string, work: (caller: Caller) => Promise<T>): Promise<T | undefined> {
  const options = { location: ProgressLocation.Notification, title, cancellable: true };
  return window.withProgress(options, async (progress, token) => {
    const cancellation = new AbortController();
    token.onCancellationRequested(() => cancellation.abort());
    const { signal } = cancellation;
    const onEvent: Caller['onEvent'] = ({ text }) => progress.report({ message: literalText(text) });
    const result = await work({ env: machine().env, signal, onEvent }).catch((error: unknown) => {
      if (!signal.aborted) throw error;
    });
    return signal.aborted ? undefined : (result as T);
  });
}
