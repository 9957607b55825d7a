import { reported } from '../../support/plumbline';
import { numberedLines, Repository } from '../../support/repository';

export const QUERY = 'const rows = db.query(`select * from orders where id = ${id}`);';
const TOTAL = 'return rows.reduce((sum, row) => sum + row.price);';
export const GUARD = 'if (!Number.isInteger(id)) throw new TypeError(id);';

/** The query is on line 22, and the total on line 23. */
export const ORDERS = `${numberedLines(20)}export function totalOf(id) {\n  ${QUERY}\n  ${TOTAL}\n}\n`;

export const INJECTION = reported('SQL injection through the order id', 'critical', 'orders.js', QUERY, {
  category: 'injection',
});
export const EMPTY_ORDER = reported('An empty list crashes the reduction', 'medium', 'orders.js', TOTAL);

/** A repository with one uncommitted, flawed function. */
export function shop(committed = {}) {
  return new Repository()
    .commit({ 'orders.js': numberedLines(20), 'guard.js': `${GUARD}\n`, ...committed })
    .write({ 'orders.js': ORDERS });
}

/** Findings on as many different lines of a file made by `numberedLines`. */
export function manyFindings(count, severity, file) {
  return Array.from({ length: count }, (_, i) =>
    reported(`Fault ${i + 1}`, severity, file, `export const value${i + 1} = compute(${i + 1});`),
  );
}

export const SECURITY = ['review', '--dimensions', 'security'];
export const NO_DIVES = ['--max-iterations', '0'];
/** One call, and no other. */
export const FIND_ONLY = [...SECURITY, '--no-challenge', ...NO_DIVES];

export const SESSION = '.workflow/active/WFS-review-main';

/** Step names without the ids of their findings, sorted. */
export const kindsOf = (steps) => steps.map((step) => step.replace(/^review\/| \w{3}-[0-9a-f]{6}.*/g, '')).sort();

export function ledgerOf(repository, run) {
  const text = repository.read(`.workflow/plumbline/runs/${run}/ledger.jsonl`);
  return text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}
