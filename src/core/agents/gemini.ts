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
    args: [
      '-o',
      'stream-json',
      '--skip-trust',
      '--approval-mode',
      'default',
      ...(request.model ? ['--model', request.model] : []),
    ],
    cwd: request.cwd,
    input: `${request.context}\n\n${askForJson(request)}`,
    timeoutMs: request.timeoutMs,
    signal: request.signal,
    onLine: (line) => {
      const event = parseOrUndefined(line);
      if (field(event, 'role') === 'assistant') text += String(field(event, 'content') ?? '');
      error = textField(field(event, 'error'), 'message') ?? error;
    },
  });
  if (error) return { ...explainApiError(gemini, error), transcript: text };
  return { ...(text ? replyIn(text, request.schema) : explainEnding(gemini.label, ending)), transcript: text };
}

export const gemini: Agent = {
  id: 'gemini',
  label: 'Gemini CLI',
  vendor: 'Google',
  installCommand: 'npm install -g @google/gemini-cli',
  signInRemedy: 'Run "gemini" in a terminal and sign in, then resume.',
  inspect: async (executable) => ({
    version: await probeVersion(gemini.label, executable),
    signIn: 'unknown',
    warnings: [],
  }),
  call,
  resumeArguments: (conversation) => ['--resume', conversation],
};
