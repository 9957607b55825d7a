import path from 'node:path';
import { CommentMode, MarkdownString, workspace, type Comment, type Uri } from 'vscode';
import { describeRule, explain, explainDeepDive, verdictsOf } from '../../core/findings/explanation';
import type { Proof } from '../../core/findings/finding';
import { suggestionDiff, suggestionOf } from '../../core/findings/suggestion';
import { isUnresolved, joinedReports, type FindingView } from '../../core/findings/view';
import { formatPlace } from '../../core/text/format';
import { splitLines } from '../../core/text/lines';
import { code, codeBlock, inline, paragraphs, prose } from '../../core/text/markdown';
import { oneLine } from '../../core/text/plain';
import type { CommandArguments, CommandName } from '../commands';
import { findingFacts } from './appearance';
import { actionsOf, severityLabel, verbFor } from './labels';
import { linkPlaces } from './place-links';

const OUTPUT_LINES = 14;

/** A message of the user's that has no answer yet. */
export interface OpenQuestion {
  text: string;
  /** How many messages the thread had before it. */
  position: number;
}

interface Shown {
  root: string;
  finding: FindingView;
  isDetailed: boolean;
  question?: OpenQuestion;
}

/** Markdown whose only live parts are the links that Plumbline wrote. Agents' words are escaped. */
class Body {
  private readonly commands = new Set<string>();

  constructor(
    private readonly root: string,
    private readonly flaggedFile: string | null,
  ) {}

  link<Name extends CommandName>(label: string, name: Name, ...args: CommandArguments[Name]): string {
    this.commands.add(`plumbline.${name}`);
    const query = encodeURIComponent(JSON.stringify(args)).replace(
      /[()]/g,
      (mark) => `%${mark.charCodeAt(0).toString(16)}`,
    );
    return `[${label}](command:plumbline.${name}?${query} "${label.replace(/[^\w :./-]/g, '')}")`;
  }

  place(file: string, line: number): string {
    // Agents often leave out the folders of the file that they are talking about.
    const meant = this.flaggedFile?.endsWith(`/${file}`) ? this.flaggedFile : file;
    return this.link(code(formatPlace(file, line)), 'openFile', { root: this.root, file: meant, line });
  }

  of(words: string, ...own: (string | false | undefined)[]): MarkdownString {
    const linked = linkPlaces(words, (file, line) => this.place(file, line));
    const body = new MarkdownString(paragraphs(linked, ...own));
    body.isTrusted = { enabledCommands: [...this.commands] };
    return body;
  }
}

/** What a finding's thread holds: a short account with its buttons, then its test, its details and the conversation. */
export function commentsOf({ root, finding, isDetailed, question }: Shown, avatar: Uri): Comment[] {
  const { stored } = finding;
  const ref = { root, id: finding.id };
  const comment = (name: string, write: (body: Body) => MarkdownString, label?: string): Comment => ({
    mode: CommentMode.Preview,
    author: { name, iconPath: name === 'You' ? undefined : avatar },
    label,
    body: write(new Body(root, finding.file)),
  });
  const actions = workspace.isTrusted ? actionsOf(finding) : [];
  const buttons = (body: Body): string =>
    asButtons([
      ...actions.map(({ label, command }) => body.link(label, command, ref)),
      isUnresolved(finding) ? body.link(verbFor(finding), 'dismiss', ref) : body.link('Reopen', 'reopen', ref),
      body.link(isDetailed ? 'Less' : stored.deepDive ? 'Deep Dive' : 'More', 'toggleDetails', ref),
    ]);
  const { proof, deepDive, thread = [] } = stored;
  const offer = finding.status === 'open' ? thread.at(-1) : undefined;
  const isEditOffered = !!offer?.edit && suggestionOf(stored) === offer.edit;
  return [
    comment(
      severityLabel(finding),
      (body) =>
        body.of(
          isDetailed
            ? explain(finding, { withQuote: finding.location === 'changed' })
            : inShort(finding, { withEdit: !isEditOffered }),
          buttons(body),
        ),
      oneLine(findingFacts(finding)),
    ),
    ...(proof?.test
      ? [
          comment(finding.status === 'fixed' ? 'Test, before the fix' : 'Test', (body) =>
            body.of(
              '',
              body.link(`Open ${inline(proof.test!.file)}`, 'showProofTest', ref),
              testOutput(proof, isDetailed),
            ),
          ),
        ]
      : []),
    ...(isDetailed && deepDive ? [comment('Deep dive', (body) => body.of(explainDeepDive(deepDive)))] : []),
    ...thread.map((message) =>
      comment(message.by === 'user' ? 'You' : 'Plumbline', (body) => {
        const edit = message === offer && isEditOffered && suggestionDiff(finding);
        return body.of(
          paragraphs(prose(message.text), edit && codeBlock(edit, 'diff')),
          message.places?.map(({ file, line }) => body.place(file, line)).join(' · '),
          asButtons([
            edit && workspace.isTrusted && body.link('Apply This Edit', 'applySuggestion', ref),
            message === offer && message.dismissal && body.link('Dismiss as Agreed', 'takeDismissal', ref),
          ]),
        );
      }),
    ),
    // The run stores the question when it starts, which may be after other work.
    ...(question && thread.length <= question.position
      ? [comment('You', (body) => body.of(prose(question.text)), 'waiting')]
      : []),
    ...(question && thread.length === question.position + 1
      ? [comment('Plumbline', (body) => body.of('Reading the code…'))]
      : []),
  ];
}

function asButtons(links: (string | false | undefined)[]): string {
  return links.flatMap((link) => (link ? `**${link}**` : [])).join(' \u00a0·\u00a0 ');
}

function inShort(finding: FindingView, { withEdit }: { withEdit: boolean }): string {
  const { description, recommendation, status, stored } = finding;
  const [edit, rule] = [withEdit && suggestionDiff(finding), describeRule(finding)];
  const isNews = (label: string): boolean =>
    status !== 'open'
      ? !/second agent\.$/.test(label) || status === 'refuted'
      : /^(Correction|Proved|Not )/.test(label);
  const evidence = status === 'refuted' ? stored.challenge?.evidence?.anchor : undefined;
  const others = joinedReports(stored).map(({ title, place }) => inline(place ? `${title} (${place})` : title));
  return paragraphs(
    prose(description),
    rule && `**Rule.** ${prose(rule)}`,
    ...verdictsOf(finding).flatMap(([label, text]) => (isNews(label) ? `**${label}** ${prose(text)}` : [])),
    evidence?.kind === 'located' && code(formatPlace(evidence.file, evidence.range.start)),
    edit ? codeBlock(edit, 'diff') : isUnresolved(finding) && recommendation && `**Fix.** ${prose(recommendation)}`,
    others.length > 0 && `**Also reported as** ${others.join('; ')}`,
  );
}

function testOutput({ test, command, output = '' }: Proof, isDetailed: boolean): string {
  const lines = splitLines(output).filter((line) => line.trim());
  return paragraphs(
    isDetailed && codeBlock(test!.content, path.posix.extname(test!.file)),
    command &&
      codeBlock([`$ ${command}`, ...(isDetailed ? lines : lines.slice(0, OUTPUT_LINES))].join('\n'), 'plaintext'),
  );
}
