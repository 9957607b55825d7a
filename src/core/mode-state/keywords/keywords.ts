import type { ModeName } from '../../runs/workflows';
import { isInstruction, isMeant, type Mention } from './instruction';
import { GAP, ownWords, proseOf } from './own-words';
import { CANCEL_TRIGGER, CLUES, finder, HINT_TRIGGERS, MODE_TRIGGERS, type Hint } from './triggers';

const SENTENCE_END = /[.!?](?=\s|$)|[。！？\n]/;
const MAX_SENTENCE = 300;
const MAX_MENTIONS = 12;

export type Keywords = { kind: 'cancel' } | { kind: 'use'; modes: ModeName[]; hints: Hint[] };

/** What a prompt tells Plumbline to do. Modes and hints come in order of priority. */
export function readKeywords(prompt: string): Keywords {
  const prose = proseOf(prompt);
  const lowerCase = prose.toLowerCase();
  const clues = CLUES.filter((clue) => lowerCase.includes(clue));
  const text = clues.length ? ownWords(prose) : '';
  const mentions = (trigger: string): Mention[] =>
    clues.some((clue) => trigger.includes(clue)) ? mentionsIn(text, trigger) : [];
  if (mentions(CANCEL_TRIGGER).some(isMeant)) return { kind: 'cancel' };
  const told = MODE_TRIGGERS.filter(([, sense, trigger]) =>
    mentions(trigger).some((mention) => isInstruction(withoutPartners(mention), sense)),
  );
  const modes = new Set(told.map(([mode]) => mode));
  if (modes.has('team')) modes.delete('autopilot');
  const hints = HINT_TRIGGERS.filter(([, trigger]) => mentions(trigger).some(isMeant)).map(([hint]) => hint);
  return { kind: 'use', modes: [...modes], hints };
}

function mentionsIn(text: string, trigger: string): Mention[] {
  const all = [...text.matchAll(finder(trigger))];
  // A paste can hold a keyword on every line. The instruction is before it or after it.
  all.splice(MAX_MENTIONS / 2, all.length - MAX_MENTIONS);
  return all.map(({ 0: word, index }) => {
    const following = text.slice(index + word.length, index + word.length + MAX_SENTENCE);
    const end = following.search(SENTENCE_END);
    const before = text
      .slice(Math.max(0, index - MAX_SENTENCE), index)
      .split(SENTENCE_END)
      .at(-1)!;
    return { before: tidy(before), word, after: tidy(end === -1 ? following : following.slice(0, end + 1)).trimEnd() };
  });
}

function tidy(text: string): string {
  return text.toLowerCase().replace(/\s+/g, ' ').replaceAll(' n ', ' and ');
}

/** In "use autopilot and team mode" the verb is for both, and in a list without a verb it is for none. */
function withoutPartners(mention: Mention): Mention {
  const joined = /(?: mode)?(?:,? ?(?:\b(?:and|with|plus)|[+&和])|[,、]) ?$/.exec(mention.before);
  if (!joined) return mention;
  const listed = mention.before.slice(0, joined.index);
  const partner = MODE_TRIGGERS.flatMap(([, , trigger]) => [...listed.matchAll(finder(trigger))]).find(
    ({ 0: word, index }) => index + word.length === listed.length,
  );
  if (!partner) return mention;
  const before = listed.slice(0, partner.index);
  return withoutPartners({ ...mention, before: before.trim() || mention.after.startsWith(':') ? before : GAP });
}
