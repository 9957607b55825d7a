import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export type Files = Record<string, string | Buffer | null>;

/** Under the test file's own temporary folder, which is removed when the file ends. */
export function temporaryFolder(prefix = 'folder') {
  return realpathSync(mkdtempSync(path.join(os.tmpdir(), `${prefix}-`)));
}

export class Repository {
  constructor(readonly root = temporaryFolder('my repo')) {
    mkdirSync(root, { recursive: true });
    this.git('init', '--quiet', '--initial-branch=main');
  }

  git(...args: string[]) {
    return this.gitWith({}, args);
  }

  private gitWith(variables: object, args: string[]) {
    const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.invalid'];
    const env = { PATH: process.env.PATH, HOME: this.root, GIT_CONFIG_NOSYSTEM: '1', ...variables };
    return execFileSync('git', [...identity, ...args], { cwd: this.root, env, encoding: 'utf8', stdio: 'pipe' }).trim();
  }

  path(file: string) {
    return path.join(this.root, file);
  }

  /** Null deletes the file. */
  write(files: Files) {
    for (const [file, content] of Object.entries(files)) {
      mkdirSync(path.dirname(this.path(file)), { recursive: true });
      if (content === null) rmSync(this.path(file));
      else writeFileSync(this.path(file), content);
    }
    return this;
  }

  edit(file: string, change: (text: string) => string) {
    return this.write({ [file]: change(this.read(file)) });
  }

  commit(files: Files = {}, date?: string) {
    this.write(files).git('add', '--all');
    this.gitWith({ GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date }, [
      'commit',
      '--quiet',
      '--allow-empty',
      '--message=Change',
    ]);
    return this;
  }

  read(file: string) {
    return readFileSync(this.path(file), 'utf8');
  }

  json(file: string) {
    return JSON.parse(this.read(file));
  }
}

/** Lines that each differ from all others. */
export function numberedLines(count: number, name = 'value') {
  return Array.from({ length: count }, (_, i) => `export const ${name}${i + 1} = compute(${i + 1});\n`).join('');
}
