import type { ModeName } from '../../runs/workflows';

export type Hint = 'ralplan' | 'plan' | 'tdd' | 'ultrathink' | 'deepsearch' | 'analyze' | 'codex' | 'gemini';

/** The more ordinary a word is, the plainer the instruction around it has to be. */
export type Sense = 'coined' | 'term' | 'name' | 'everyday';

/** By priority. Each is a regular expression in which a space stands for any white space. */
export const MODE_TRIGGERS: [ModeName, Sense, string][] = [
  ['ralph', 'term', 'ralph (?:mode|loop)'],
  ['ralph', 'name', 'ralph'],
  ['autopilot', 'coined', 'fullsend'],
  ['autopilot', 'term', '(?:full )?auto[-\\s]?pilot|full auto'],
  ['team', 'coined', 'ultra-?pilot'],
  ['team', 'term', 'team(?: mode|\\s*模式| (?:of )?\\d+ agents?)|coordinated team|swarm build'],
  ['team', 'everyday', 'team|parallel build'],
  ['ultrawork', 'coined', 'ultrawork|ulw'],
  ['ultraqa', 'coined', 'ultraqa'],
  [
    'swarm',
    'term',
    'swarm(?: mode|\\s*模式| of (?:\\d+ )?agents| \\d+\\s*(?:agents?|个\\s*(?:agents?|代理|智能体)))|coordinated agents',
  ],
  ['pipeline', 'term', 'pipeline(?: mode|\\s*模式)|agent pipeline|chain agents'],
];

export const HINT_TRIGGERS: [Hint, string][] = [
  ['ralplan', 'ralplan'],
  ['plan', 'plan (?:this|the)'],
  ['tdd', 'tdd|(?:write (?:the|a) )?test first'],
  ['ultrathink', 'ultrathink'],
  ['deepsearch', 'deepsearch|search the codebase|find in (?:the )?codebase'],
  ['analyze', 'deep[-\\s]?analyze'],
  ['codex', '(?:ask|use|delegate to) (?:codex|gpt)'],
  ['gemini', '(?:ask|use|delegate to) gemini'],
];

export const CANCEL_TRIGGER = 'cancelomc|stopomc';

/** Every trigger spells out one of these. Looking for them first saves compiling patterns that cannot match. */
export const CLUES =
  'omc ralp auto fullsend pilot ultrawork ultraqa ultrathink ulw team parallel swarm agent pipeline plan tdd first deep codebase codex gpt gemini'.split(
    ' ',
  );

/** Finds whole words. A hyphen joins words, as in "autopilot-style". */
export function finder(trigger: string): RegExp {
  return new RegExp(`(?<!\\w-?)(?:${trigger.replaceAll(' ', '\\s+')})(?![-']?\\w)`, 'gi');
}
