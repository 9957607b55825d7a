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
import { fragmentsOf } from '../../core/text/prose-fragments';
import type { CommandArguments, CommandName } from '../commands';
import { findingFacts } from './appearance';
import { actionsOf, severityLabel, verbFor } from './labels';

const OUTPUT_LINES = 14;

interface Shown {
  root: string;
  finding: FindingView;
  isDetailed: boolean;
  isAnswering: boolean;
}

/** Markdown whose only live parts are the links that Plumbline wrote. Agents' words are escaped. */
class Body {
  private readonly commands = new Set<string>();

  constructor(private readonly root: string) {}

  link<Name extends CommandName>(label: string, name: Name, ...args: CommandArguments[Name]): string {
    this.commands.add(`plumbline.${name}`);
    const query = encodeURIComponent(JSON.stringify(args)).replace(
      /[()]/g,
      (mark) => `%${mark.charCodeAt(0).toString(16)}`,
    );
    return `[${label}](command:plumbline.${name}?${query} "${label.replace(/[^\w :./-]/g, '')}")`;
  }

  place(file: string, line: number): string {
    return this.link(code(formatPlace(file, line)), 'openFile', { root: this.root, file, line });
  }

  /** Makes each `file:line` of escaped Markdown a link, outside its code blocks. */
  private withPlaces(markdown: string): string {
    const linked = (text: string): string =>
      text.replace(/(`+)[^\n]*?\1(?!`)|(?<![\w\\./:@-])(?:\\_|[\p{L}\p{N}./-])+\.\p{L}\w*:\d+(?:-\d+)?/gu, (match) => {
        const [fragment, ...rest] = fragmentsOf(match.replaceAll('\\_', '_'));
        return fragment?.kind === 'place' && !rest.length ? this.place(fragment.file, fragment.line) : match;
      });
    return markdown.replace(/^(`{3,}).*\n[\s\S]*?^\1$|^.+$/gm, (part, fence?: string) => (fence ? part : linked(part)));
  }

  of(words: string, ...own: (string | false | undefined)[]): MarkdownString {
    const body = new MarkdownString(paragraphs(this.withPlaces(words), ...own));
    body.isTrusted = { enabledCommands: [...this.commands] };
    return body;
  }
}

/** What a finding's thread holds: a short account with its buttons, then its test, its details and the conversation. */
export function commentsOf({ root, finding, isDetailed, isAnswering }: Shown, avatar: Uri): Comment[] {
  const { stored } = finding;
  const ref = { root, id: finding.id };
  const comment = (name: string, write: (body: Body) => MarkdownString, label?: string): Comment => ({
    mode: CommentMode.Preview,
    author: { name, iconPath: name === 'You' ? undefined : avatar },
    label,
    body: write(new Body(root)),
  });
  const actions = workspace.isTrusted ? actionsOf(finding) : [];
  const buttons = (body: Body): string =>
    [
      ...actions.map(({ label, command }) => body.link(label, command, ref)),
      isUnresolved(finding) ? body.link(verbFor(finding), 'dismiss', ref) : body.link('Reopen', 'reopen', ref),
      body.link(isDetailed ? 'Less' : stored.deepDive ? 'Deep Dive' : 'More', 'toggleDetails', ref),
    ]
      .map((link) => `**${link}**`)
      .join(' \u00a0·\u00a0 ');
  const { proof, deepDive, thread = [] } = stored;
  return [
    comment(
      severityLabel(finding),
      (body) =>
        body.of(
          isDetailed ? explain(finding, { withQuote: finding.location === 'changed' }) : inShort(finding),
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
    ...thread.map((message, i) =>
      comment(message.by === 'user' ? 'You' : 'Plumbline', (body) => {
        const isOffer = i === thread.length - 1 && finding.status === 'open';
        const edit = isOffer && message.edit && suggestionOf(stored) === message.edit && suggestionDiff(finding);
        return body.of(
          paragraphs(prose(message.text), edit && codeBlock(edit, 'diff')),
          message.places?.map(({ file, line }) => body.place(file, line)).join(' · '),
          edit && workspace.isTrusted && `**${body.link('Apply This Edit', 'applySuggestion', ref)}**`,
          isOffer && message.dismissal && `**${body.link('Dismiss as Agreed', 'takeDismissal', ref)}**`,
        );
      }),
    ),
    ...(isAnswering ? [comment('Plumbline', (body) => body.of('Reading the code…'))] : []),
  ];
}

function inShort(finding: FindingView): string {
  const { description, recommendation, status, stored } = finding;
  const [edit, rule] = [suggestionDiff(finding), describeRule(finding)];
  const isNews = (label: string): boolean =>
    status !== 'open'
      ? !/second agent\.$/.test(label) || status === 'refuted'
      : /^(Correction|Proved|Not )/.test(label);
  const others = joinedReports(stored).map(({ title, place }) => inline(place ? `${title} (${place})` : title));
  return paragraphs(
    prose(description),
    rule && `**Rule.** ${prose(rule)}`,
    ...verdictsOf(finding).flatMap(([label, text]) => (isNews(label) ? `**${label}** ${prose(text)}` : [])),
    edit ? codeBlock(edit, 'diff') : recommendation && `**Fix.** ${prose(recommendation)}`,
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
