import { failure, type Answer, type Call } from '../agents/agent';
import type { Availability } from '../agents/roster';
import { messageOf } from '../errors';

/** Never rejects. With `silenceMs`, an agent that shows no sign of life for that long is ended, and has timed out. */
export async function callAgent(
  { adapter, executable, inspection }: Extract<Availability, { kind: 'ready' }>,
  silenceMs: number | undefined,
  call: Call,
): Promise<Answer> {
  const { label } = adapter;
  const silence = new AbortController();
  const timer = silenceMs ? setTimeout(() => silence.abort(), silenceMs) : undefined;
  const watched: Call = {
    ...call,
    signal: timer ? AbortSignal.any([call.signal, silence.signal]) : call.signal,
    onActivity: (text) => (timer?.refresh(), call.onActivity(text)),
    onResponse: () => (timer?.refresh(), call.onResponse()),
  };
  try {
    const answer = await adapter.call(executable, watched, inspection);
    const isSilenced = answer.kind === 'failure' && silence.signal.aborted && !call.signal.aborted;
    return isSilenced
      ? { ...answer, ...failure('timeout', `${label} was silent for ${silenceMs! / 1000} s.`) }
      : answer;
  } catch (error) {
    return { ...failure('crashed', `${label} could not be run. ${messageOf(error)}`), transcript: '' };
  } finally {
    clearTimeout(timer);
  }
}
