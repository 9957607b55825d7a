import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import type { ModelRequest, Scripted } from '../model-server';

const { analyses, negotiations } = parse(
  readFileSync(new URL('collab-replies.yml', import.meta.url), 'utf8'),
) as Record<'analyses' | 'negotiations', Record<string, object>>;

/** What a domain of the example says. Undefined for any other request. */
export function collabTurn({ step }: ModelRequest): Scripted | undefined {
  const [name, domain = ''] = step.split(' ');
  if (name === 'collab/analyse') return { reply: { domain, ...analyses[domain] } };
  if (name === 'collab/negotiate') return { reply: { domain, negotiation_result: negotiations[domain] } };
  return undefined;
}
