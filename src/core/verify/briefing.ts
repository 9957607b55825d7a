import { readDomainDocuments } from '../knowledge/documents';
import type { EcwSession } from '../knowledge/ecw-session';
import { readKnowledge, type Knowledge } from '../knowledge/knowledge';
import { languageInstruction } from '../knowledge/language';
import { domainsOfFiles } from '../knowledge/mapping';
import { readRules } from '../knowledge/rules';
import { fence } from '../runs/prompt';
import { MEGABYTE, readInside } from '../store/files';
import { list, paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import type { Round } from './rounds';
import type { VerifyInput } from './verify-input';

const MAX_DOCUMENT_CHARACTERS = 60_000;
const SUMMARY = 'knowledge-summary.md';

/** What each round holds the code to. */
export interface Briefing {
  /** Undefined for a round that has no input. */
  material: Record<Round, string | undefined>;
  /** The knowledge files that round 2 is given, and those that it should have had. */
  documents: string[];
  missing: string[];
  language: string;
  warnings: Record<Round, string[]>;
}

export async function readBriefing(
  root: string,
  input: VerifyInput,
  files: string[],
  session: EcwSession | undefined,
): Promise<Briefing> {
  const knowledge = await readKnowledge(root);
  const warnings: Briefing['warnings'] = { 1: [], 2: [], 3: [], 4: [] };
  const fenced = (round: Round, label: string, text: string): string => {
    if (text.length <= MAX_DOCUMENT_CHARACTERS) return fence(label, text.trim());
    warnings[round].push(`Round ${round} got ${MAX_DOCUMENT_CHARACTERS} of the ${text.length} characters of ${label}.`);
    return fence(label, `${text.slice(0, MAX_DOCUMENT_CHARACTERS)}\n[Cut here. Read the file for the rest.]`);
  };
  const { documents, missing, owners } = await domainDocuments(root, knowledge, files, session);
  const { rules, problems } = await readRules(root, knowledge.config);
  warnings[2].push(...missing.map((file) => `${file} is missing, so round 2 could not hold the change to it.`));
  warnings[2].push(...knowledge.problems.map(({ file, message }) => `${file}: ${message}`));
  warnings[4].push(...problems.map(({ file, message }) => `${file}: ${message}`));

  const { requirements, sources, plan } = input;
  const asked =
    input.depth === 'bug'
      ? paragraphs(...sources.map(({ text }) => text))
      : list(requirements.map(({ id, text }) => `${id}: ${oneLine(text)}`));
  return {
    material: {
      1: requirements.length ? paragraphs(...sources.map(({ label, text }) => fenced(1, label, text))) : undefined,
      2: documents.length
        ? paragraphs(
            fence('the domains of the changed files', owners),
            ...documents.map(({ file, text }) => fenced(2, file, text)),
            asked && fenced(2, 'what was asked', asked),
          )
        : undefined,
      3: plan && fenced(3, 'the plan', plan.text),
      4: rules.length
        ? fenced(4, "the project's rules", list(rules.map(({ level, text }) => `[${level}] ${text}`)))
        : '',
    },
    documents: documents.map(({ file }) => file),
    missing,
    language: languageInstruction(knowledge.config),
    warnings,
  };
}

async function domainDocuments(
  root: string,
  knowledge: Knowledge,
  files: string[],
  session: EcwSession | undefined,
): Promise<{ documents: { file: string; text: string }[]; missing: string[]; owners: string }> {
  const touched = domainsOfFiles(knowledge, files);
  const domains = knowledge.domains.filter(({ id }) => touched.has(id));
  const summaryFile = `${session?.folder}/${SUMMARY}`;
  const summary = session && (await readInside(root, summaryFile, MEGABYTE));
  // A domain may be named in passing, as a caller. It is covered if the session was about it, or it has a heading or an item.
  const isCovered = (id: string): boolean => {
    const lines = (summary ?? '').split('\n').filter((line) => line.split(/[^\p{L}\p{N}_-]+/u).includes(id));
    return session?.domains.length
      ? session.domains.includes(id) && lines.length > 0
      : lines.some((line) => /^(#|[-*] )/.test(line));
  };
  const own = await Promise.all(
    domains.filter(({ id }) => !isCovered(id)).map((domain) => readDomainDocuments(root, domain)),
  );
  const isRules = ({ kind }: { kind: string }): boolean => kind !== 'index';
  return {
    documents: [
      ...(own.length < domains.length ? [{ file: summaryFile, text: summary! }] : []),
      ...own.flatMap(({ documents }) => documents.filter(isRules)),
    ],
    missing: own.flatMap(({ missing }) => missing.filter(isRules).map(({ file }) => file)),
    owners: list(
      domains.map(
        ({ id, codeRoots }) =>
          `${id}${codeRoots.length ? `: ${codeRoots.join(', ')}` : `: ${touched.get(id)!.join(', ')}`}`,
      ),
    ),
  };
}
