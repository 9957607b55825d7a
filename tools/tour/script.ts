import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import type { ModelRequest, Script } from '../model-server';
import { collabTurn } from './collab-script';
import { modesTurn } from './modes-script';
import { planningTurn } from './plan-script';
import { provingTurn } from './prove-script';
import { verifyingTurn } from './verify-script';

interface Reported {
  title: string;
  severity: string;
  file: string;
  snippet: string;
  /** It is not reported on a line that holds this. */
  unless?: string;
  description: string;
  recommendation: string;
}

interface Replies {
  findings: Record<string, Reported[]>;
  repeats: Record<string, string>;
  refutations: Record<string, object>;
  deepDives: Record<string, object>;
}

const replies = parse(readFileSync(new URL('replies.yml', import.meta.url), 'utf8')) as Replies;

/** The findings that a judging step was given. */
export function findingsIn({
  text,
}: ModelRequest): { id: string; title: string; severity: string; isEdited: boolean }[] {
  const briefs = text.matchAll(/^id: (.+)\ntitle: (.+)\nseverity: (\w+).*\nplace: (.+)$/gm);
  return [...briefs].map(([, id, title, severity, place]) => ({
    id: id!,
    title: title!,
    severity: severity!,
    isEdited: /edited since|is gone/.test(place!),
  }));
}

/** A reply that is long and sure enough to be accepted, for a finding that has no deep dive written for it. */
export function plainDeepDive(severity: string): object {
  const details =
    'This text is scripted. No model has read your code, and nothing here is a judgement of it. With your own Claude CLI, ' +
    'this is where an agent traces one concrete case from its trigger to the harm, names the assumption that produced the ' +
    'fault, and lists the other places that make the same mistake. It then gives the steps of a fix in order, each with its ' +
    'files and a way to tell that it worked, says how to roll the fix back, and reassesses the severity. A changed severity ' +
    'comes with its reason, and the original stays visible beside it.';
  return {
    root_cause: { summary: 'No deep dive was scripted for this finding.', details },
    remediation_plan: {
      approach: 'Follow the fix that the finding gives.',
      steps: [{ action: 'Make the fix and run the tests.' }],
      rollback_strategy: 'Revert the edit.',
    },
    impact_assessment: {},
    reassessed_severity: severity,
    confidence_score: 0.5,
  };
}

/** The id of the finding that this one repeats, among those to judge or those on record. */
function originalOf(title: string, request: ModelRequest): string | undefined {
  const words = replies.repeats[title];
  if (!words) return undefined;
  const onRecord = request.text.split('\n').find((row) => row.includes(words) && /\bver-\w+/.test(row));
  return findingsIn(request).find((other) => other.title.includes(words))?.id ?? onRecord?.match(/\bver-\w+/)?.[0];
}

function replyTo(request: ModelRequest): unknown {
  const [step, subject = ''] = request.step.split(' ');
  const judged = findingsIn(request);
  if (step === 'review/deep-dive') return replies.deepDives[judged[0]!.title] ?? plainDeepDive(judged[0]!.severity);
  if (step === 'review/challenge') {
    const verdictOn = (title: string): object =>
      replies.refutations[title]
        ? { verdict: 'refuted', ...replies.refutations[title] }
        : {
            verdict: 'confirmed',
            reason: 'Nothing on the way to this line prevents it.',
            sameAs: originalOf(title, request),
          };
    return { verdicts: judged.map(({ id, title }) => ({ id, ...verdictOn(title) })) };
  }
  if (step === 'review/reply')
    return { answer: 'This answer is scripted. With your own Claude CLI, an agent reads the code and answers here.' };
  if (step === 'review/recheck') {
    return {
      verdicts: judged.map(({ id, isEdited }) => ({
        id,
        verdict: isEdited ? 'resolved' : 'persists',
        reason: 'Scripted: any edit to the flagged lines counts as a fix.',
      })),
    };
  }
  const isInDiff = ({ snippet, unless }: Reported): boolean =>
    request.text
      .split('\n')
      .filter((row) => !unless || !row.includes(unless))
      .some((row) => /^ *\d+ \+ /.test(row) && row.includes(snippet.split('\n')[0]!.replace(/^\+ */, '')));
  const wanted = Object.entries(replies.findings).filter(
    ([dimension]) => subject === 'all' || subject.split(',').includes(dimension),
  );
  return {
    findings: wanted.flatMap(([dimension, findings]) =>
      findings
        .filter(isInDiff)
        .map(({ unless: _, ...finding }) => (subject === 'all' ? { ...finding, dimension } : finding)),
    ),
  };
}

/** Plays every agent for the example project. Reviewers first read a file, so that there is something to watch. */
export function exampleScript(paceMs = 0): Script {
  return (request) => {
    const delayMs = paceMs * (1 + (request.step.length % 3));
    const turn =
      provingTurn(request) ??
      verifyingTurn(request) ??
      collabTurn(request) ??
      modesTurn(request) ??
      planningTurn(request);
    if (turn) return { ...turn, delayMs };
    const isInteractive = !JSON.stringify(request.body.tools ?? []).includes('StructuredOutput');
    if (isInteractive)
      return { text: 'This reply is scripted. With your own Claude CLI, the conversation goes on here.' };
    const file = replies.findings[request.step.split(' ')[1] ?? '']?.[0]?.file.replace(/^b\//, '');
    if (file && request.turn === 0) return { tools: [{ name: 'Read', input: { file_path: file } }], delayMs };
    return { reply: replyTo(request), delayMs, usage: { input: 900, cached: 5200, output: 450 } };
  };
}
