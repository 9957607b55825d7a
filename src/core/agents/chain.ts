import * as z from 'zod';
import { AGENT_IDS, ROLES, type AgentId, type Role } from './ids';

const DEFAULT_MODELS: Record<Role, string> = {
  analysis: 'opus',
  planning: 'opus',
  implementation: 'sonnet',
  verification: 'sonnet',
  mechanical: 'haiku',
};

// A model name becomes an argument, so it must not be able to pass for a flag.
const MODEL = String.raw`\w[\w.:/@\[\]-]*`;

export const modelName = z
  .string()
  .trim()
  .regex(new RegExp(`^${MODEL}$`), 'expected a model name such as sonnet');

const chainEntry = z
  .string()
  .trim()
  .overwrite((entry) => entry.replace(/^[^:]+/, (agent) => agent.toLowerCase()))
  .regex(
    new RegExp(`^(${AGENT_IDS.join('|')})(:${MODEL})?$`),
    `expected ${AGENT_IDS.join(', ')}, or one of them with :model`,
  );

const choice = {
  agents: z
    .array(chainEntry)
    .min(1)
    .optional()
    .describe('The fallback order. An entry can name a model, as in codex:gpt-5.'),
  model: modelName
    .optional()
    .describe("The model. Claude's names apply to Claude; any other to the first agent of the chain."),
};

export const agentChoiceSchema = z.strictObject({
  ...choice,
  roles: z
    .partialRecord(z.enum(ROLES), z.strictObject(choice).optional())
    .optional()
    .describe('The chain and model for one kind of step.'),
});

export type AgentChoice = z.infer<typeof agentChoiceSchema>;

export interface ChainLink {
  agent: AgentId;
  model?: string;
  /** Nobody chose the model, so another may take its place. */
  isDefault?: boolean;
}

export interface Chain {
  links: ChainLink[];
  /** The user named these agents, which is their agreement to send code to them. */
  named: boolean;
}

export interface AgentChoiceLayers {
  /** The user's flags or editor settings. */
  personal: AgentChoice;
  /** From the repository, the first that says something wins. */
  team: AgentChoice[];
}

export function chainFor(role: Role, { personal, team }: AgentChoiceLayers): Chain {
  const layersOf = (source: AgentChoice): AgentChoice[] => [source.roles?.[role] ?? {}, source];
  const layers = [personal, ...team].flatMap(layersOf);
  const entries = layers.find((layer) => layer.agents)?.agents ?? AGENT_IDS;
  const model = layers.find((layer) => layer.model)?.model;
  const isClaudes = model !== undefined && /opus|sonnet|haiku|claude/i.test(model);
  const links = entries.map((entry, position): ChainLink => {
    const [name, ...rest] = entry.split(':');
    const agent = name as AgentId;
    const chosen = (isClaudes ? agent === 'claude' : position === 0) ? model : undefined;
    const given = rest.join(':') || chosen;
    return given || agent !== 'claude'
      ? { agent, model: given }
      : { agent, model: DEFAULT_MODELS[role], isDefault: true };
  });
  return { links, named: layersOf(personal).some((layer) => layer.agents) };
}
