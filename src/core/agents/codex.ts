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
    args: ['exec', '--json', '-s', 'read-only', ...(request.model ? ['--model', request.model] : [])],
    cwd: request.cwd,
    input: `${request.context}\n\n${askForJson(request)}`,
    timeoutMs: request.timeoutMs,
    signal: request.signal,
    onLine: (line) => {
      const event = parseOrUndefined(line);
      text = textField(field(event, 'item'), 'text') ?? text;
      error = textField(field(event, 'error'), 'message') ?? error;
    },
  });
  if (error) return { ...explainApiError(codex, error), transcript: text };
  return { ...(text ? replyIn(text, request.schema) : explainEnding(codex.label, ending)), transcript: text };
}

export const codex: Agent = {
  id: 'codex',
  label: 'Codex',
  vendor: 'OpenAI',
  installCommand: 'npm install -g @openai/codex',
  signInRemedy: 'Run "codex" in a terminal and sign in, then resume.',
  inspect: async (executable) => ({
    version: await probeVersion(codex.label, executable),
    signIn: 'unknown',
    warnings: [],
  }),
  call,
  resumeArguments: (conversation) => ['resume', conversation],
};
