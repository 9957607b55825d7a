import { isCode } from '../collab/mentions';
import type { FindingBoard } from '../findings/board';
import type { Anchor } from '../findings/finding';
import { resolutionOf } from '../findings/must-fix';
import { isLeftToItsTest } from '../findings/recheck';
import { isUnresolved } from '../findings/view';
import { isOwnFile } from '../git/skip-rules';
import { snapshotSource, type Source } from '../git/source';
import type { Done } from '../runs/step';
import { holdsQuote } from '../text/find-quote';
import { oneLine } from '../text/plain';
import { isOnlyComments } from './cosmetic-changes';
import { findingFor, mustFixReports, type Deviation } from './deviations';
import type { PassChange } from './pass-change';
import type { PassContext } from './pass-context';
import type { Judgement, Quote, RoundReply } from './round-reply';
import { isId } from './run-round';
import type { Requirement, RequirementVerdict } from './verification';

/** When agents each saw a part of the change, one deviation outweighs all, and one that found it outweighs those that did not. */
const WEIGHTIEST_FIRST: RequirementVerdict[] = ['deviates', 'met', 'cannot-tell', 'missing', 'set-aside'];
const MAX_EVIDENCE = 5;
const MIN_NAME_CHARACTERS = 3;

type Checked = Pick<Requirement, 'reason' | 'evidence'> & { verdict: RequirementVerdict };

export interface Traced {
  requirement: Requirement;
  deviation?: Deviation;
  reply?: Done<RoundReply>;
}

export function locateQuote({ locator }: FindingBoard, { file, line, snippet }: Quote): Promise<Anchor> {
  return locator.locate({ file: file ?? undefined, line: line ?? undefined, quote: snippet ?? '' });
}

/** What round 1 said of a requirement, as far as the code and the text bear it out. */
export async function trace(context: PassContext, earlier: Requirement, replies: Done<RoundReply>[]): Promise<Traced> {
  const { board, stating } = context.change;
  const said = replies.flatMap((reply) =>
    reply.value.requirements.filter(({ id }) => isId(id, earlier.id)).map((judgement) => ({ reply, judgement })),
  );
  const checked = await Promise.all(
    said.map(async (each) => ({
      ...each,
      ...(each.judgement.verdict === 'set-aside'
        ? checkSetAside(context, earlier, each.judgement)
        : await check(board, each.judgement, stating, context.verification.from)),
    })),
  );
  const [weightiest] = checked.sort(
    (a, b) => WEIGHTIEST_FIRST.indexOf(a.verdict) - WEIGHTIEST_FIRST.indexOf(b.verdict),
  );
  if (!weightiest)
    return {
      requirement: {
        ...earlier,
        verdict: 'cannot-tell',
        reason: 'The agent left it out, also when asked again.',
        evidence: [],
      },
    };

  const { reply, judgement, verdict, reason, evidence } = weightiest;
  const requirement = { ...earlier, verdict, reason, evidence, proof: undefined };
  if (verdict !== 'deviates' && verdict !== 'missing') return { requirement };
  const { title, category, expected, actual, recommendation } = judgement;
  const [first] = evidence;
  const deviation: Deviation = {
    basis: earlier.id,
    level: 'must-fix',
    kind: verdict === 'missing' ? 'requirement-missing' : oneLine(category, 60).toLowerCase(),
    title: `${earlier.id} ${verdict === 'missing' ? 'is missing' : 'deviates'}: ${title || oneLine(earlier.text, 100)}`,
    description: reason,
    expected: expected || earlier.text,
    ...{ actual, recommendation },
    ...(first?.kind === 'located'
      ? { file: first.file, line: first.range.start, snippet: first.text }
      : judgement.evidence.find(({ file }) => !stating.has(file ?? ''))),
  };
  return { requirement: { ...requirement, ruling: undefined }, deviation, reply };
}

/** An agent may overrule Plumbline's guess at a requirement, but not the author, and not an earlier must-fix. */
function checkSetAside(
  { input, verification, change }: PassContext,
  { id, origin }: Requirement,
  { reason, quote }: Judgement,
): Checked {
  const refuse = (flaw: string): Checked => ({
    verdict: 'cannot-tell',
    reason: `The agent would set it aside, but ${flaw}. It said: ${reason}`,
    evidence: [],
  });
  if (origin !== 'guessed') return refuse('it is listed as a requirement');
  if (findingFor(change.board.findings, verification.id, id)) return refuse('it has had a must-fix');
  const texts = [...input.sources.map(({ text }) => text), input.plan?.text ?? ''];
  if (!texts.some((text) => holdsQuote(text, quote))) return refuse('quoted nothing that is in the text');
  return { verdict: 'set-aside', reason: `${reason} The text says: “${oneLine(quote, 300)}”`.trim(), evidence: [] };
}

async function check(
  board: FindingBoard,
  { verdict, reason, evidence: quotes, absent }: Judgement,
  stating: Set<string>,
  base: string,
): Promise<Checked> {
  const anchors = await Promise.all(quotes.slice(0, MAX_EVIDENCE).map((quote) => locateQuote(board, quote)));
  const found = anchors.flatMap((anchor) =>
    anchor.kind === 'located' && !stating.has(anchor.file) && !isOwnFile(anchor.file) ? anchor : [],
  );
  if (verdict !== 'met') return { verdict, reason, evidence: found };
  // A near match can differ in the very number that was asked for.
  const exact = found.filter(({ match }) => match === 'exact');
  const texts = await board.source.read(exact.map(({ file }) => file));
  const proof = exact.filter(({ file, range }) => !isOnlyComments(file, texts.get(file) ?? '', range));
  const names = await namesOnceHeld(board, absent, base);
  const remnant = await findRemnant(board, names, stating);
  if (remnant)
    return {
      verdict: 'cannot-tell',
      reason: `The agent called it met, but ${remnant}. It said: ${reason}`,
      evidence: found,
    };
  if (names.length) return { verdict, reason: `${reason} No code holds ${names.join(', ')}.`, evidence: proof };
  if (proof.length) return { verdict, reason, evidence: proof };
  const flaw = !quotes.length
    ? 'quoted no code'
    : exact.length
      ? 'quoted only a comment'
      : anchors.some(({ kind }) => kind === 'located') && !found.length
        ? 'quoted only the text that asks for it'
        : 'what it quoted is not in the code';
  return {
    verdict: 'cannot-tell',
    reason: `The agent called it met, but ${flaw}. It said: ${reason}`,
    evidence: found,
  };
}

/** That a name which no code ever held is absent proves nothing. */
async function namesOnceHeld({ run }: FindingBoard, names: string[], base: string): Promise<string[]> {
  const before = snapshotSource(run.root, base);
  const held = await Promise.all(names.map((name) => codeHolding(before, name)));
  return names.filter((_, i) => held[i]!.length);
}

/** A name may be several words, as a package, a flag or `object.method` is. */
async function codeHolding(source: Source, name: string): Promise<string[]> {
  const words = name.match(/[\w$]+/g) ?? [];
  if (words.join('').length < MIN_NAME_CHARACTERS) return [];
  const texts = await source.read((await source.search(words)).filter(isCode));
  return [...texts].flatMap(([file, text]) => (text.includes(name) ? file : []));
}

/** Checks a claim that these names have left the code. */
async function findRemnant(
  { source }: FindingBoard,
  names: string[],
  stating: Set<string>,
): Promise<string | undefined> {
  for (const name of names) {
    const file = (await codeHolding(source, name)).find((each) => !stating.has(each));
    if (file) return `${file} still holds ${name}`;
  }
  return undefined;
}

/** A requirement that has an open must-fix is met only when that closes. Until then it keeps its verdict. */
export async function reconcile(
  { board, stating }: PassChange,
  verification: string,
  earlier: Requirement,
  { requirement, deviation }: Traced,
): Promise<Requirement> {
  const finding = findingFor(board.findings, verification, earlier.id);
  if (deviation) return requirement;
  // A ruling that it is not met was about the code before the fix.
  const afresh = { ...requirement, ruling: requirement.ruling?.isAccepted ? requirement.ruling : undefined };
  if (!finding || finding.status === 'fixed') return afresh;
  if (!isUnresolved(finding)) return requirement;
  // What another round reported of it is for the recheck to judge.
  const isOnlyThis = mustFixReports(finding).length === 1;
  const resolution =
    requirement.verdict === 'met' &&
    isOnlyThis &&
    !isLeftToItsTest(board, finding) &&
    (await resolutionOf(board, finding, { ...requirement, stating }));
  if (!resolution) return earlier.verdict ? earlier : requirement;
  await board.amend(new Map([[finding.id, (stored) => ({ ...stored, resolution })]]));
  return afresh;
}
