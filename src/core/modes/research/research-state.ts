import type { Anchor } from '../../findings/finding';

const MAX_QUESTIONS = 12;

export interface Evidence {
  shows: string;
  anchor: Extract<Anchor, { kind: 'located' }>;
}

export interface ResearchQuestion {
  id: string;
  text: string;
  /** `beyond`: the repository does not hold the answer, so asking again would not help. */
  state: 'open' | 'answered' | 'beyond';
  /** The latest account, which is an answer only when the state says so. */
  account?: string;
  /** Why it is not answered, or what its answer leaves unknown. */
  gap?: string;
  evidence: Evidence[];
}

/** What one agent said about a question, with its quotes looked up. */
export interface ResearchAnswer {
  status: 'answered' | 'partial' | 'beyond';
  answer: string;
  missing: string;
  evidence: Evidence[];
  /** Quotes that are nowhere in the repository, or could be in several places. */
  unlocated: string[];
}

export interface ResearchState {
  questions: ResearchQuestion[];
  /** Raised when there was no room for more. */
  unasked: string[];
}

export function addQuestions(inquiry: ResearchState, texts: string[]): void {
  for (const text of texts) {
    const known = [...inquiry.questions.map((question) => question.text), ...inquiry.unasked];
    if (known.some((each) => each.toLowerCase() === text.toLowerCase())) continue;
    if (inquiry.questions.length >= MAX_QUESTIONS) inquiry.unasked.push(text);
    else inquiry.questions.push({ id: `Q${inquiry.questions.length + 1}`, text, state: 'open', evidence: [] });
  }
}

/** An answer counts only when it has evidence and all of that was found. True when the question has come further. */
export function applyAnswer(
  question: ResearchQuestion,
  { status, answer, missing, evidence, unlocated }: ResearchAnswer,
): boolean {
  const isNew = ({ anchor }: Evidence): boolean =>
    !question.evidence.some((known) => known.anchor.file === anchor.file && known.anchor.text === anchor.text);
  const found = evidence.filter(isNew);
  const fault = unlocated.length
    ? `These quotes could not be located: ${unlocated.map((quote) => JSON.stringify(quote)).join(', ')}`
    : !evidence.length && 'No code was quoted for it.';
  const isAnswered = status === 'answered' && !fault;
  question.state = isAnswered ? 'answered' : status === 'beyond' ? 'beyond' : 'open';
  question.account = answer;
  question.gap = isAnswered ? missing : (status !== 'answered' && missing) || fault || 'The answer is partial.';
  question.evidence = isAnswered ? evidence : [...question.evidence, ...found];
  return isAnswered || found.length > 0;
}
