import { existsSync } from 'node:fs';
import path from 'node:path';
import { readInside } from '../store/files';
import { field, readJsonInside, textField } from '../store/json';

const RUNNERS = {
  'pnpm-lock.yaml': 'pnpm test',
  'yarn.lock': 'yarn test',
  'bun.lock': 'bun run test',
  'bun.lockb': 'bun run test',
};

/** The first file that exists decides. */
const MARKERS = {
  'Cargo.toml': 'cargo test',
  'go.mod': 'go test',
  'pytest.ini': 'pytest',
  'conftest.py': 'pytest',
  'pyproject.toml': 'pytest',
  mvnw: './mvnw test',
  'pom.xml': 'mvn test',
  gradlew: './gradlew test',
  'build.gradle': 'gradle test',
  'build.gradle.kts': 'gradle test',
  'mix.exs': 'mix test',
};

export async function detectTestCommand(root: string): Promise<string | undefined> {
  const firstOf = (table: Record<string, string>): string | undefined =>
    Object.entries(table).find(([file]) => existsSync(path.join(root, file)))?.[1];
  const script = textField(field(await readJsonInside(root, 'package.json').catch(() => undefined), 'scripts'), 'test');
  if (script && !script.includes('no test specified')) return firstOf(RUNNERS) ?? 'npm test';
  return (
    firstOf(MARKERS) ??
    (/^test:/m.test((await readInside(root, 'Makefile').catch(() => '')) ?? '') ? 'make test' : undefined)
  );
}
