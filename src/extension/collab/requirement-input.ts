import { window, type QuickPickItem } from 'vscode';
import { identifyDomains } from '../../core/collab/identify-domains';
import type { Routing } from '../../core/collab/routing';
import type { Knowledge } from '../../core/knowledge/model';
import { rateRisk } from '../../core/knowledge/risk';
import { explainRisk, riskLabel } from '../../core/knowledge/risk-labels';
import { checkTask, readTask } from '../../core/plan/request';
import { literalText } from '../messages';
import { typeAndChoose } from '../type-and-choose';

const TITLE = 'Analyze Across Domains';

type Wish = { kind: 'collab'; domains: string[] } | { kind: 'plan' } | { kind: 'more'; requirement: string };

/** No domain: asks for more, or lets the user pick. One: offers a plan. Two or more: confirms them. */
export async function confirmDomains(
  knowledge: Knowledge,
  requirement: string,
  routing?: Routing,
): Promise<Wish | undefined> {
  const [only, second] = identifyDomains(knowledge, requirement, routing);
  const next = second ? 'choose' : await askWhatNext(only?.domain.id);
  if (!next) return undefined;
  if (next === 'plan') return { kind: 'plan' };
  if (next === 'choose') return pickDomains(knowledge, requirement, routing);
  const more = await window.showInputBox({ title: TITLE, prompt: 'What else does it concern?', ignoreFocusOut: true });
  return more === undefined ? undefined : { kind: 'more', requirement: `${requirement}\n\n${more}`.trim() };
}

export async function typeRequirement(root: string, knowledge: Knowledge): Promise<string | undefined> {
  const document = window.activeTextEditor?.document;
  const matched = (text: string): string =>
    literalText(
      identifyDomains(knowledge, text)
        .map(({ domain }) => domain.id)
        .join(', '),
    );
  const itemsFor = (typed: string): (QuickPickItem & { read: () => Promise<string> | string })[] => {
    if (typed)
      return [{ label: '$(type-hierarchy) Analyze', description: matched(typed), read: () => readTask(typed, root) }];
    if (document?.languageId !== 'markdown') return [];
    const label = `$(markdown) Analyze what ${literalText(document.uri.path.split('/').at(-1)!)} asks for`;
    return [{ label, description: matched(document.getText()), read: () => checkTask(document.getText()) }];
  };
  const placeholder = 'What is the requirement? Describe it, or name a .md file';
  return (await typeAndChoose({ title: TITLE, placeholder }, itemsFor))?.read();
}

async function askWhatNext(only: string | undefined): Promise<'plan' | 'more' | 'choose' | undefined> {
  const items = [
    only
      ? { label: '$(tasklist) Plan it', next: 'plan' as const }
      : { label: '$(edit) Say more…', next: 'more' as const },
    { label: '$(checklist) Choose the domains…', next: 'choose' as const },
  ];
  const placeHolder = only
    ? literalText(`Only ${only} is concerned, so there is nothing to negotiate`)
    : 'The requirement matches no domain';
  return (await window.showQuickPick(items, { title: TITLE, placeHolder, ignoreFocusOut: true }))?.next;
}

async function pickDomains(knowledge: Knowledge, requirement: string, routing?: Routing): Promise<Wish | undefined> {
  const matches = identifyDomains(knowledge, requirement, routing);
  const items = knowledge.domains
    .map(({ id, name, responsibilities }) => {
      const match = matches.find(({ domain }) => domain.id === id);
      const description = match?.words.length ? literalText(`matches ${match.words.join(', ')}`) : undefined;
      return {
        id,
        label: literalText(name),
        description,
        detail: literalText(match?.reason ?? responsibilities) || undefined,
        picked: !!match,
      };
    })
    .sort((a, b) => Number(b.picked) - Number(a.picked));
  const { risk } = rateRisk(
    knowledge,
    requirement,
    items.flatMap(({ id, picked }) => (picked ? id : [])),
    routing,
  );
  const picked = await window.showQuickPick(items, {
    title: `${TITLE}: risk ${routing ? explainRisk(risk) : `${riskLabel(risk)}, a guess from words`}`,
    placeHolder: 'Which domains should be asked? Each takes about two calls',
    canPickMany: true,
    ignoreFocusOut: true,
  });
  const [only, second] = picked ?? [];
  if (second) return { kind: 'collab', domains: picked!.map(({ id }) => id) };
  const next = only && (await askWhatNext(only.id));
  if (!next) return undefined;
  return next === 'plan' ? { kind: 'plan' } : pickDomains(knowledge, requirement, routing);
}
