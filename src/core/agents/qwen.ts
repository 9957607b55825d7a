import { field, textField } from '../store/json';
import { parseOrUndefined } from '../store/state';
import type { Agent, Answer, Call, Executable } from './agent';
import { explainApiError } from './api-error';
import { explainEnding, probeVersion, runProcess } from './process';
import { askForJson, replyIn } from './reply';

async function call(executable: Executable, request: Call): Promise<Answer> {
  let text = '';
  let error: string | undefined;
  const ending = await runProcess(executable, {
    args: ['-o', 'stream-json', '--approval-mode', 'default', ...(request.model ? ['--model', request.model] : [])],
    cwd: request.cwd,
    input: `${request.context}\n\n${askForJson(request)}`,
    timeoutMs: request.timeoutMs,
    signal: request.signal,
    onLine: (line) => {
      const event = parseOrUndefined(line);
      text = textField(event, 'result') ?? text;
      error = textField(field(event, 'error'), 'message') ?? error;
    },
  });
  if (error) return { ...explainApiError(qwen, error), transcript: text };
  return { ...(text ? replyIn(text, request.schema) : explainEnding(qwen.label, ending)), transcript: text };
}

export const qwen: Agent = {
  id: 'qwen',
  label: 'Qwen Code',
  vendor: 'Alibaba or the provider set in Qwen Code',
  installCommand: 'npm install -g @qwen-code/qwen-code',
  signInRemedy: 'Run "qwen" in a terminal and sign in, then resume.',
  inspect: async (executable) => ({
    version: await probeVersion(qwen.label, executable),
    signIn: 'unknown',
    warnings: [],
  }),
  call,
  resumeArguments: (conversation) => ['--resume', conversation],
};
