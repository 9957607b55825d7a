import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import type { ModelRequest, Scripted } from '../model-server';

const { routing, analyses, negotiations } = parse(
  readFileSync(new URL('collab-replies.yml', import.meta.url), 'utf8'),
) as Record<'routing' | 'analyses' | 'negotiations', Record<string, object>>;

/** What a domain of the example says. Undefined for any other request. */
export function collabTurn({ step, text }: ModelRequest): Scripted | undefined {
  const [name, domain = ''] = step.split(' ');
  if (name === 'collab/route') {
    const isCancellation = /label="the requirement">\n[^<]*\b(cancel|refund)/i.test(text);
    return { reply: { ...routing, ...(!isCancellation && { domains: [] }) } };
  }
  if (name === 'collab/analyse') return { reply: { domain, ...analyses[domain] } };
  if (name === 'collab/negotiate') return { reply: { domain, negotiation_result: negotiations[domain] } };
  return undefined;
}
