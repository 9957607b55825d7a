import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { sum } from '../src/core/collections';
import { PROJECT } from '../tools/cache';
import { startModelServer, type ModelServer, type Script } from '../tools/model-server';
import { emptyEnvironment, withClaude, type Environment } from '../tools/sandbox';
import { findingsIn, plainDeepDive } from '../tools/tour/script';

/** A repository with one commit, the built command, the real Claude CLI and a scripted model. */
export interface Rig {
  folder: string;
  root: string;
  env: Environment;
  server: ModelServer;
  write(files: Record<string, string>): void;
  /** Rejects unless the review ran to its end. */
  review(variables?: Environment): Promise<void>;
  /** The same for any command. The server then holds the requests of that one alone. */
  run(args: string[], variables?: Environment): Promise<void>;
  /** Makes the next review a first one. */
  forget(): void;
}

export async function withRig<T>(committed: Record<string, string>, work: (rig: Rig) => Promise<T>): Promise<T> {
  const folder = realpathSync(mkdtempSync(path.join(os.tmpdir(), 'plumbline-bench-')));
  const [root, cli] = [path.join(folder, 'repository'), path.join(folder, 'plumbline.cjs')];
  const server = await startModelServer(modelReporting([]));
  const env = withClaude(emptyEnvironment(folder), server.url);
  const write = (files: Record<string, string>): void => {
    for (const [file, content] of Object.entries(files)) {
      mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
      writeFileSync(path.join(root, file), content);
    }
  };
  const run = async (args: string[], variables: Environment = {}): Promise<void> => {
    server.requests.length = 0;
    const child = spawn(process.execPath, [cli, ...args], { cwd: root, env: { ...env, ...variables } });
    const [[code], ...output] = await Promise.all([once(child, 'close'), text(child.stderr), text(child.stdout)]);
    if (code !== 0 && code !== 1) throw new Error(`The ${args[0]} did not finish.\n${output.join('')}`);
  };
  const review = (variables?: Environment): Promise<void> => run(['review'], variables);
  const forget = (): void => rmSync(path.join(root, '.workflow'), { recursive: true, force: true });
  try {
    copyFileSync(path.join(PROJECT, 'dist/plumbline.cjs'), cli);
    write(committed);
    const identity = ['-c', 'user.name=Bench', '-c', 'user.email=bench@example.invalid'];
    for (const args of [
      ['init', '--initial-branch=main'],
      ['add', '.'],
      ['commit', '--message=Start'],
    ])
      execFileSync('git', [...identity, ...args], { cwd: root, env, stdio: 'pipe' });
    return await work({ folder, root, env, server, write, review, run, forget });
  } finally {
    await server.close();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** All that the last command's prompts fence as data, in every call: diffs, project rules, findings and their excerpts. */
export function repositoryTextSent({ server }: Rig): number {
  const blocks = server.requests.flatMap(({ text: sent }) => [...sent.matchAll(/^<(data-\w+) .*>\n([^]*?)\n<\/\1>/gm)]);
  return sum(blocks, (block) => block[2]!.length);
}

export const CLAUDE_MD = 'Money is kept in cents. Handlers never touch the database. Every query takes parameters.\n';

export function statementOf(module: number, index: number): string {
  return `const rows = await db.query(statements.report${module}x${index}, [account.id]);`;
}

/** Modules made of five-line functions, in which no two queries are the same. */
export function modules(count: number, functions: number): Record<string, string> {
  const functionOf = (module: number, index: number): string =>
    `export async function report${module}x${index}(account) {\n  ${statementOf(module, index)}\n  return rows.filter((row) => row.amount > ${index});\n}\n\n`;
  return Object.fromEntries(
    Array.from({ length: count }, (_, module) => [
      `src/module${module}.js`,
      Array.from({ length: functions }, (_, index) => functionOf(module, index)).join(''),
    ]),
  );
}

export function findingAt(
  module: number,
  index: number,
  severity: string,
): { snippet: string } & Record<string, string> {
  const title = `Report ${module}x${index} trusts the account id`;
  return { title, description: title, severity, file: `src/module${module}.js`, snippet: statementOf(module, index) };
}

/** Its security reviewer reports those of `findings` that it was sent as added code, and its judges agree. */
export function modelReporting(findings: { snippet: string }[], delayMs = 0): Script {
  return (request) => {
    const [step, subject] = request.step.split(' ');
    const judged = findingsIn(request);
    if (step === 'review/deep-dive') return { delayMs, reply: plainDeepDive(judged[0]!.severity) };
    if (step === 'review/find') {
      const sent = findings.filter(({ snippet }) => request.text.includes(`+   ${snippet}`));
      return { delayMs, reply: { findings: subject === 'security' ? sent : [] } };
    }
    const verdict = step === 'review/challenge' ? 'confirmed' : 'persists';
    return { delayMs, reply: { verdicts: judged.map(({ id }) => ({ id, verdict, reason: 'Scripted.' })) } };
  };
}
