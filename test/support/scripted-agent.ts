import { execSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { failure, type Agent, type Call } from '../../src/core/agents/agent';
import { claude } from '../../src/core/agents/claude/adapter';
import { permittedCommands, promptWithCommands } from '../../src/core/agents/permitted-commands';
import { Transcript } from '../../src/core/agents/transcript';
import type { ModelServer } from '../../tools/model-server';

type Model = Pick<ModelServer, 'script' | 'requests'>;

const DOLLARS_PER_TOKEN = 0.00001;

/**
 * Stands in for Claude Code without a process, for tests of a workflow's rules. It follows the same script as the
 * model server. How the real CLI behaves is for tests that call `useRealCli`.
 */
export function scriptedAgent(model: Model): Agent {
  return {
    ...claude,
    inspect: async () => ({ version: '0.0.0', signIn: 'signed-in', warnings: [] }),
    call: async ({ env }, call) => {
      const transcript = new Transcript(call);
      const usage = { inputTokens: 0, cachedTokens: 0, outputTokens: 0, costUsd: 0 };
      const outcome = await converse(model, call, env, transcript, usage);
      return { ...outcome, usage, model: call.model, transcript: transcript.text, denied: transcript.denied };
    },
  };
}

async function converse(model: Model, call: Call, env, transcript: Transcript, usage) {
  const said = [call.context, promptWithCommands(call, transcript), JSON.stringify(call.schema)];
  const step = /^Step: (.+)$/m.exec(call.prompt)![1];
  const cancelled = call.signal.aborted ? Promise.resolve() : once(call.signal, 'abort');
  for (let turn = 0; !call.signal.aborted; turn++) {
    const text = said.join('\n');
    const request = { at: Date.now(), protocol: 'anthropic' as const, body: { model: call.model }, text, step, turn };
    model.requests.push(request);
    const scripted = await Promise.race([model.script(request), cancelled.then(() => ({ hang: true }))]);
    await (scripted.hang ? cancelled : sleep(scripted.delayMs ?? 0));
    if (call.signal.aborted) break;
    if (scripted.status) return failure('server', `${claude.label} failed: ${scripted.message ?? scripted.status}`);

    call.onResponse();
    const { input = 100, output = 20 } = scripted.usage ?? {};
    usage.inputTokens += input;
    usage.outputTokens += output;
    usage.costUsd += (input + output) * DOLLARS_PER_TOKEN;
    transcript.say(scripted.text ?? '');
    if (scripted.reply !== undefined)
      return { kind: 'reply' as const, value: JSON.parse(JSON.stringify(scripted.reply)) };
    if (!scripted.tools?.length) return failure('invalid', 'The reply was not in the requested form.');
    for (const [i, tool] of scripted.tools.entries()) said.push(useTool(tool, `${turn}.${i}`, call, env, transcript));
  }
  return failure('cancelled', 'Cancelled.');
}

/** Returns what the model would be told. */
function useTool({ name, input }, id: string, call: Call, env, transcript: Transcript) {
  transcript.useTool(name, input, id);
  const isAllowed =
    name === 'Bash'
      ? permittedCommands(call).some((command) => `${input.command} `.startsWith(`${command} `))
      : name === 'Read' || call.access === 'write';
  if (!isAllowed) {
    transcript.toolDenied(id);
    return 'Not allowed.';
  }
  try {
    if (name === 'Bash') return execSync(input.command, { cwd: call.cwd, env, encoding: 'utf8', stdio: 'pipe' });
    const file = path.resolve(call.cwd, input.file_path);
    if (name === 'Read') return readFileSync(file, 'utf8');
    const before = existsSync(file) ? readFileSync(file, 'utf8') : null;
    const after = name === 'Write' ? input.content : edited(before, input);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, after);
    call.onWrite?.({ file, before, content: after, hunks: [] });
    return 'Done.';
  } catch (error) {
    return String(error);
  }
}

function edited(text: string, { old_string, new_string }) {
  if (text.split(old_string).length !== 2) throw new Error('The text to replace is not there exactly once.');
  return text.replace(old_string, () => new_string);
}
