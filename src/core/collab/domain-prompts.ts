import type { Domain } from '../knowledge/knowledge';
import { languageInstruction } from '../knowledge/language';
import { readingContext, readProjectContext } from '../runs/project-context';
import { fence, fill } from '../runs/prompt';
import type { Run } from '../runs/run';
import { list, paragraphs } from '../text/markdown';
import analyseTemplate from './analyse.md';
import { describeTables, type DomainKnowledge } from './domain-knowledge';
import negotiateTemplate from './negotiate.md';
import type { DomainReplies } from './replies';

const MAX_DOCUMENT_CHARACTERS = 40_000;

function cut(text: string, where: string): string {
  if (text.length <= MAX_DOCUMENT_CHARACTERS) return text.trim();
  return `${text.slice(0, MAX_DOCUMENT_CHARACTERS)}\n[Cut here. Read ${where} for the rest.]`;
}

/** What every domain is told, in both rounds. */
export async function sharedContext(run: Run, { knowledge }: DomainKnowledge, requirement: string): Promise<string> {
  const project = await readProjectContext(run.root, []);
  for (const warning of project.warnings) run.progress.warn(warning);
  const roster = knowledge.domains.map(({ id, name, codeRoots, responsibilities }) =>
    [`${id} (${name})`, responsibilities, codeRoots.length && `Code: ${codeRoots.join(', ')}`]
      .filter(Boolean)
      .join(' · '),
  );
  return paragraphs(
    readingContext(project.text),
    `## The domains\n\n${fence('the domain registry', list(roster))}`,
    `## The requirement\n\n<requirement>\n${requirement}\n</requirement>`,
  );
}

function valuesFor({ knowledge, documents }: DomainKnowledge, { id, codeRoots }: Domain): Record<string, string> {
  const { config, mappings } = knowledge;
  const pages = documents.get(id)?.documents ?? [];
  const mapped = mappings.flatMap(({ owner, pattern }) => (owner.kind === 'domain' && owner.id === id ? pattern : []));
  const { calls, topics, sharedResources } = describeTables(knowledge, [id]);
  const ties = Object.entries({ calls, topics, 'shared resources': sharedResources }).flatMap(([label, rows]) =>
    rows.length ? fence(`its registered ${label}`, cut(list(rows), config.paths.knowledgeShared)) : [],
  );
  const types = config.componentTypes.map(({ name }) => name);
  return {
    id,
    language: languageInstruction(config),
    types: types.length ? `The project's component types are: ${types.join(', ')}.` : '',
    domain: paragraphs(
      '## Your domain',
      `Its code: ${[...new Set([...codeRoots, ...mapped])].join(', ') || 'not registered, so search for it'}.`,
      ...pages.map(({ file, text }) => fence(file, cut(text, 'the file'))),
      !pages.length && 'It has no knowledge files, so work from the code.',
      ...ties,
    ),
  };
}

export function analystTask(known: DomainKnowledge, domain: Domain): string {
  return fill(analyseTemplate, valuesFor(known, domain));
}

export function negotiatorTask(known: DomainKnowledge, domain: Domain, voices: DomainReplies[]): string {
  const own = voices.find(({ id }) => id === domain.id)?.first;
  const others = voices.filter(({ id, isBroughtIn }) => id !== domain.id && !isBroughtIn);
  return fill(negotiateTemplate, {
    ...valuesFor(known, domain),
    own: paragraphs(
      '## Your first answer',
      own
        ? fence(domain.id, reportOf({ id: domain.id, first: own }, ''))
        : 'You gave none: you are here because a risk is aimed at you. So give a summary, and list all that must change in your domain under `revised_components`.',
    ),
    others: paragraphs('## The other domains', ...others.map((voice) => fence(voice.id, reportOf(voice, domain.id)))),
  });
}

function reportOf({ id, first }: Pick<DomainReplies, 'id' | 'first'>, reader: string): string {
  if (!first) return `${id} gave no answer.`;
  return [
    `Impact ${first.impact_level}. ${first.summary}`,
    ...first.affected_components.map(
      ({ type, name, change, is_new }) => `- ${is_new ? 'Creates' : 'Changes'} ${name} (${type}): ${change}`,
    ),
    ...first.state_changes.map(
      ({ entity, from, to, trigger }) => `- Moves ${entity} from ${from} to ${to}: ${trigger}`,
    ),
    ...first.cross_domain_risks.map(
      ({ target, type, resource, reason }) =>
        `- ${target === reader ? 'RISK AIMED AT YOU' : `Risk for ${target}`}, in ${resource} (${type}): ${reason}`,
    ),
    ...(first.notes ? [`Notes: ${first.notes}`] : []),
  ].join('\n');
}
