import { holdsQuote, lineOfQuote } from '../text/find-quote';
import { oneLine } from '../text/plain';
import type { PassContext } from './pass-context';
import { withIds } from './requirements';
import type { RoundReply } from './round-reply';
import type { RoundReplies } from './run-round';
import type { Requirement } from './verification';

type Missed = RoundReply['missed'][number];

/**
 * Adds the requirements that round 1 found in the text and that had no id. Returns them, and the round's replies with
 * each such verdict under its new id, so that it is checked like any other.
 */
export function addMissedRequirements(
  context: PassContext,
  answer: RoundReplies,
): { added: Requirement[]; answer: RoundReplies } {
  const added: Requirement[] = [];
  const replies = answer.replies.map((reply) => {
    const requirements = [...reply.value.requirements];
    const findings = [...reply.value.findings];
    for (const missed of reply.value.missed) {
      const known = added.find(({ text }) => holdsQuote(text, missed.quote));
      const requirement = known ?? add(context, missed.quote);
      if (requirement && !known) added.push(requirement);
      if (requirement) requirements.push({ ...missed, id: requirement.id });
      else if (missed.verdict === 'deviates' || missed.verdict === 'missing') findings.push(findingOf(missed));
    }
    return { ...reply, value: { ...reply.value, requirements, findings } };
  });
  return { added, answer: { ...answer, replies } };
}

function add({ run, input, verification }: PassContext, quote: string): Requirement | undefined {
  if (input.depth === 'bug') return undefined;
  const text = oneLine(quote);
  const source = input.sources.find((each) => holdsQuote(each.text, text));
  if (!source) {
    run.progress.warn(`Round 1 named a requirement that is not in the text, so it got no id: “${oneLine(text, 200)}”`);
    return undefined;
  }
  // A few words that were left out may also occur within a requirement.
  const passage = input.leftOut?.find((each) => holdsQuote(each.text, text));
  const rivals = verification.requirements.filter(({ origin }) => !passage || origin === 'added');
  if (rivals.some((each) => holdsQuote(each.text, text))) return undefined;

  const { id } = withIds([...verification.requirements, { text }], new Map(Object.entries(verification.ids))).at(-1)!;
  const { file, line } = passage ?? { file: source.file, line: lineOfQuote(source.text, text) };
  const requirement: Requirement = { id, text, file, line, origin: 'added', reason: '', evidence: [] };
  verification.ids[id] = text;
  // The list that was due in this pass is the old array, and must not grow.
  verification.requirements = [...verification.requirements, requirement];
  return requirement;
}

/** A fault is not dropped because its quote earned no id. */
function findingOf(missed: Missed): RoundReply['findings'][number] {
  const { quote, title, reason, category, expected, actual, recommendation, evidence } = missed;
  return {
    ...evidence[0],
    ...{ category, actual, recommendation },
    title: title || oneLine(quote, 80),
    description: reason,
    expected: expected || quote,
    severity: 'must-fix',
    impact: '',
  };
}
