import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { detectTestCommand } from '../../../src/core/project-tests/detect-command';
import { temporaryFolder } from '../../support/repository';

const scripted = (test: string) => ({ 'package.json': JSON.stringify({ scripts: { test } }) });

it.each([
  [scripted('vitest'), 'npm test'],
  [{ ...scripted('vitest'), 'pnpm-lock.yaml': '' }, 'pnpm test'],
  [scripted('echo "Error: no test specified" && exit 1'), undefined],
  [{ 'package.json': '{ broken', 'go.mod': '' }, 'go test'],
  [{ 'pom.xml': '', mvnw: '' }, './mvnw test'],
  [{ Makefile: 'all:\ntest: all\n' }, 'make test'],
  [{ Makefile: 'latest:\n' }, undefined],
])('finds the test command of %j: %s', async (files, command) => {
  const root = temporaryFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(root, name), text);
  expect(await detectTestCommand(root)).toBe(command);
});
