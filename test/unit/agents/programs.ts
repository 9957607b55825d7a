import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';

/** A shell script that stands where a CLI would. */
export function program(file: string, body = '') {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return file;
}
