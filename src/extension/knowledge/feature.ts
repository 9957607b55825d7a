import type { Feature, Services } from '../feature';
import type { KnowledgeArguments } from './arguments';

export function knowledgeFeature(_services: Services): Feature<KnowledgeArguments> {
  return { commands: { initDomains: () => undefined, impact: () => undefined } };
}
