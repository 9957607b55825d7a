import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { vi } from 'vitest';
import { z } from 'zod';
import type { Call } from '../../../src/core/agents/agent';
import { AGENTS } from '../../../src/core/agents/registry';
import { reportedSchema } from '../../../src/core/findings/finding';
import { stepPrompt } from '../../../src/core/runs/prompt';
import { startModelServer, type Script } from '../../../tools/model-server';
import { emptyEnvironment } from '../../../tools/sandbox';
import { afterFile } from '../../support/after-file';
import { Repository, temporaryFolder } from '../../support/repository';
import type { Subject, Tool } from './subjects';

export const findingsSchema = z.object({ findings: z.array(reportedSchema) });
export const NO_FINDINGS = { findings: [] };

export const jsonSchemaOf = (schema: z.ZodType) => z.toJSONSchema(schema, { target: 'draft-7', io: 'input' });

/** A model that uses each list of tools in a turn of its own, then reports nothing. */
export function usingTools(...turns: Tool[][]): Script {
  let next = 0;
  return () => (next < turns.length ? { tools: turns[next++] } : { reply: NO_FINDINGS });
}

/** A real CLI with a HOME of its own, a scripted model and a small repository. */
export async function rig(subject: Subject, script: Script = usingTools()) {
  const server = await startModelServer(script);
  const folder = temporaryFolder('rig');
  const env = subject.connect(emptyEnvironment(folder), server.url);
  const executable = { path: env[`PLUMBLINE_${subject.id.toUpperCase()}`]!, env };
  const repo = new Repository(path.join(folder, 'my repo (a, b)')).commit({ 'src/a.ts': 'const inTheFile = 1;\n' });
  const agent = AGENTS[subject.id];
  const controller = new AbortController();
  const heard = { onActivity: vi.fn(), onResponse: vi.fn(), onRateLimit: vi.fn() };
  afterFile(() => {
    controller.abort();
    return server.close();
  });

  const call = (changes: Partial<Call> = {}, version = subject.version) =>
    agent.call(
      executable,
      {
        cwd: repo.root,
        context: 'The shared context.',
        prompt: stepPrompt('review/find', 'Find the problems.'),
        schema: jsonSchemaOf(findingsSchema),
        access: 'read',
        timeoutMs: 150_000,
        signal: controller.signal,
        ...heard,
        ...changes,
      },
      { version, signIn: 'unknown', warnings: [] },
    );
  /** Everything that has reached the model. */
  const sent = () => server.requests.map((request) => request.text).join('\n');
  return { agent, executable, env, folder, repo, server, controller, heard, call, sent };
}

export type Rig = Awaited<ReturnType<typeof rig>>;

export function put(file: string, content: string | object) {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content));
  return file;
}
