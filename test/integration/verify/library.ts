import { readdirSync } from 'node:fs';
import type { ModelRequest, Script, Scripted } from '../../../tools/model-server';
import { findingsIn } from '../../../tools/tour/script';
import { requirementsIn } from '../../../tools/tour/verify-script';
import { REGISTRY } from '../../support/domains';
import { edit } from '../../support/plans';
import { setUp } from '../../support/plumbline';
import { Repository, type Files } from '../../support/repository';

export const [FINE, DESK, SPEC] = ['src/fines/fine.js', 'src/loans/desk.js', 'docs/fines.md'];
export const [WRONG, RIGHT, CAP] = [
  'const fine = days * 30;',
  'const fine = days * 25;',
  'return Math.min(fine, 1000);',
];
export const OPENED = 'const log = openLog();';
export const ASKED = ['--requirements', SPEC];
export const P2 = [...ASKED, '--risk', 'P2'];
export const SESSIONS = '.claude/ecw/session-data';

export const DOMAINS = {
  [REGISTRY]: ['fines', 'loans']
    .map((id, i) => `### ${i + 1}. ${id} -- ${id}\n\n| Attribute | Value |\n|---|---|\n| Code Root | src/${id}/ |\n`)
    .join('\n'),
  '.claude/knowledge/fines/business-rules.md': 'A fine is never negative.\n',
  '.claude/knowledge/fines/data-model.md': 'Fines are whole cents.\n',
  '.claude/knowledge/loans/business-rules.md': 'Only a shelved book is lent.\n',
  '.claude/knowledge/loans/data-model.md': 'A book has one state.\n',
};

/** Uncommitted work on two files. With `WRONG`, it deviates from the first of the two requirements. */
export function library(rate = WRONG, committed: Files = {}) {
  return new Repository()
    .commit({
      [SPEC]: '# Fines\n\n- A fine is 25 cents a day.\n- A fine stops at 1000 cents.\n',
      [FINE]: 'export function fineFor(days) {\n  return 0;\n}\n',
      [DESK]: 'export function lend(book) {\n}\n',
      ...committed,
    })
    .write({
      [FINE]: `export function fineFor(days) {\n  // A day costs 25 cents.\n  ${rate}\n  ${CAP}\n}\n`,
      [DESK]: `export function lend(book) {\n  ${OPENED}\n  book.state = 'lent';\n}\n`,
    });
}

export function fault(title: string, file: string, snippet: string, more = {}) {
  return { title, description: title, severity: 'must-fix', category: 'other', file, snippet, ...more };
}

export const LEAK = fault('The log is never closed', DESK, OPENED, { category: 'resource-leak' });
export const met = (snippet: string, file = FINE) => ({ verdict: 'met', evidence: [{ file, snippet }] });

export interface Behaviour {
  /** Instead of the true verdict on the daily rate. Null leaves it out. */
  rate?: object | null;
  /** By round. Each is reported where the prompt shows its code as added. */
  faults?: Record<number, ReturnType<typeof fault>[]>;
  unrequested?: object[];
  /** Instead of calling a finding resolved once its lines are edited. Null leaves it out. */
  recheck?: object | null;
  /** The file, the old text and the new. */
  edit?: (request: ModelRequest) => string[] | undefined;
  except?: (request: ModelRequest) => Scripted | undefined | false;
}

/** A model that judges the files as they are on disk, unless told otherwise. */
function scriptFor(repository: Repository, behaviour: Behaviour): Script {
  const edits = new Map<string, Scripted[]>();
  const verdictOn = (text: string) => {
    if (!text.includes('25 cents')) return met(CAP);
    if (behaviour.rate !== undefined) return behaviour.rate;
    if (repository.read(FINE).includes(RIGHT)) return met(RIGHT);
    return { ...met(WRONG), verdict: 'deviates', title: 'A day costs 30 cents', category: 'wrong-formula' };
  };
  return (request) => {
    const special = behaviour.except?.(request);
    if (special) return special;
    const [, step, round] = request.step.split(/[/ ]/);
    if (step === 'edit') {
      if (!request.turn) {
        const [file, before, after] = behaviour.edit?.(request) ?? [];
        edits.set(request.step, file ? edit(file, before, after) : []);
      }
      return edits.get(request.step)![request.turn] ?? { reply: { summary: 'Did what I could.' } };
    }
    if (step === 'recheck') {
      const verdicts = findingsIn(request).map(({ id, isEdited }) => ({
        ...{ id, verdict: isEdited ? 'resolved' : 'persists', reason: 'Read it.' },
        ...behaviour.recheck,
      }));
      return { reply: { verdicts: behaviour.recheck === null ? [] : verdicts } };
    }
    const isAdded = ({ snippet }) =>
      request.text.split('\n').some((row) => /^ *\d+ \+/.test(row) && row.includes(snippet));
    const requirements = requirementsIn(request).flatMap(({ id, text }) => {
      const verdict = verdictOn(text);
      return verdict ? { id, reason: 'Followed it.', ...verdict } : [];
    });
    const unrequested = (behaviour.unrequested ?? []).filter(isAdded);
    return { reply: { requirements, unrequested, findings: (behaviour.faults?.[round] ?? []).filter(isAdded) } };
  };
}

/** `behaviour` can be changed between runs. */
export async function setUpLibrary(repository = library(), behaviour: Behaviour = {}) {
  const rig = await setUp(scriptFor(repository, behaviour), repository);
  return {
    ...rig,
    behaviour,
    verify: async (...flags: string[]) => {
      const { json, code, stderr } = await rig.json('verify', ...flags);
      return { code, stderr, ...json };
    },
    steps: () =>
      rig
        .takeSteps()
        .map((step) => step.replace(/(?<=recheck) \S+( \+\d+)?/, ''))
        .sort(),
    promptOf: (step: string) => rig.server.requests.find((request) => request.step === step)!.text,
    replace: (file: string, before: string, after: string) =>
      repository.edit(file, (text) => text.replace(before, after)),
    report: () =>
      repository.read(`${SESSIONS}/${readdirSync(repository.path(SESSIONS)).at(-1)}/impl-verify-findings.md`),
  };
}

/** The lines that ECW's completion hook takes for unresolved findings. */
export function blockingLines(report: string) {
  return report.split('\n').filter((line) => line.includes('|') && /must-fix/i.test(line) && !line.includes('[FIXED]'));
}

export const countsOf = ({ passes }) => passes.map(({ mustFix }) => mustFix);
export const statesOf = ({ rounds }) => rounds.map(({ state }) => state);
