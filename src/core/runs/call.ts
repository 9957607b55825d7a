import { failure, type Answer, type Call, type Executable, type Inspection } from '../agents/agent';
import type { AgentId } from '../agents/ids';
import { AGENTS } from '../agents/registry';
import { messageOf } from '../errors';

/** Never rejects. With `silenceMs`, an agent that shows no sign of life for that long is ended, and has timed out. */
export async function callAgent(
  agent: AgentId,
  executable: Executable,
  inspection: Inspection,
  silenceMs: number | undefined,
  call: Call,
): Promise<Answer> {
  const { label } = AGENTS[agent];
  const silence = new AbortController();
  const timer = silenceMs ? setTimeout(() => silence.abort(), silenceMs) : undefined;
  const watched: Call = {
    ...call,
    signal: timer ? AbortSignal.any([call.signal, silence.signal]) : call.signal,
    onActivity: (text) => (timer?.refresh(), call.onActivity(text)),
    onResponse: () => (timer?.refresh(), call.onResponse()),
  };
  try {
    const answer = await AGENTS[agent].call(executable, watched, inspection);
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
