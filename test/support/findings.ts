import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { loadCatalog } from '../../src/core/findings/catalog';
import { importFindings } from '../../src/core/findings/exchange/import';
import type { Anchor, Report } from '../../src/core/findings/finding';
import { workingSource, type Source } from '../../src/core/git/source';
import { WordIndex } from '../../src/core/text/word-index';
import { temporaryFolder, type Repository } from './repository';

export const USERS = `import { db } from './db';

export async function findUser(name) {
  const query = "SELECT * FROM users WHERE name = '" + name + "'";
  const rows = await db.execute(query);
  if (rows.length === 0) {
    return null;
  }
  audit.record('lookup', name);
  return rows[0];
}

export function greet(user) {
  return formatGreeting(user.profile.displayName, user.locale);
}
`;

/** A finding on line 4 of USERS, with CCW's field names. */
export const INJECTION = {
  id: 'sec-001',
  title: 'SQL injection in findUser',
  severity: 'high',
  category: 'injection',
  description: 'The name is concatenated into the statement, so a caller can run any SQL.',
  file: 'src/users.js',
  line: 4,
  snippet: `const query = "SELECT * FROM users WHERE name = '" + name + "'";`,
  recommendation: 'Bind it as a parameter.',
};

/** A finding on line 14 of USERS. */
export const NO_PROFILE = {
  id: 'qual-001',
  title: 'The profile may be undefined',
  severity: 'low',
  category: 'null',
  description: 'A new account has no profile yet, and greeting it throws.',
  file: 'src/users.js',
  line: 14,
  snippet: 'return formatGreeting(user.profile.displayName, user.locale);',
};

/** For tests in which git plays no part. */
export function memorySource(files: Record<string, string>): Source {
  const index = new WordIndex();
  for (const [file, text] of Object.entries(files)) index.add(file, text);
  return {
    root: temporaryFolder(),
    read: async (wanted) => new Map(Object.entries(files).filter(([file]) => wanted.includes(file))),
    list: async () => Object.keys(files),
    search: async (words) => index.search(words),
    renamesSince: async () => new Map(),
  };
}

let reports = 0;

/** Each comes from a reviewer of its own, unless one is given. */
export function report(fields: Partial<Report>): Report {
  const id = fields.id ?? `r${++reports}`;
  const texts = { title: '', category: '', description: '', recommendation: '', impact: '', quote: '' };
  return { id, key: id, reviewer: id, origin: 'review', dimension: 'quality', severity: 'medium', ...texts, ...fields };
}

export function anchorAt(line: number, file = 'a.js', text = 'code();'): Anchor {
  return { kind: 'located', file, range: { start: line, end: line }, match: 'exact', text, baseline: '' };
}

/** Outside any repository. What is not a string or bytes is saved as JSON. */
export function saved(content: unknown, name = 'findings.json') {
  const file = path.join(temporaryFolder(), name);
  writeFileSync(file, typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  return file;
}

/** Imports each content as a file of its own, all at once. */
export function importInto({ root }: Repository, ...contents: unknown[]) {
  return importFindings(
    root,
    contents.map((content) => saved(content)),
  );
}

export async function findingsOf({ root }: Repository) {
  return (await loadCatalog(workingSource(root))).findings;
}
