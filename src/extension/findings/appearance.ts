import { MarkdownString, Range, ThemeColor, ThemeIcon } from 'vscode';
import { explain } from '../../core/findings/explanation';
import { isPressing, isProved, isUnresolved, tagsOf, type FindingView } from '../../core/findings/view';
import { inline, paragraphs } from '../../core/text/markdown';
import { setting } from '../settings';
import { SEVERITY_ICONS, STATUS_ICONS } from './icons';
import { actionsOf, severityLabel } from './labels';

/** A longer range would underline half a screen. */
const MAX_MARKED_LINES = 6;

export function iconOf(finding: FindingView): ThemeIcon {
  const color = new ThemeColor(isUnresolved(finding) ? `plumbline.${finding.severity}` : 'descriptionForeground');
  return new ThemeIcon(iconNameOf(finding), color);
}

export function iconNameOf(finding: FindingView): string {
  // A narrow side bar cuts off the words that say so.
  if (finding.status === 'open' && finding.stored.isAwaitingCheck) return 'question';
  return STATUS_ICONS[finding.status] ?? (isProved(finding) ? 'beaker' : SEVERITY_ICONS[finding.severity]);
}

export function findingFacts(finding: FindingView): string {
  return [finding.dimensions.join(', '), finding.category, ...tagsOf(finding)].filter(Boolean).join(' · ');
}

/** Untrusted, so it can carry no command link and no HTML. */
export function tooltipOf(finding: FindingView): MarkdownString {
  return new MarkdownString(
    paragraphs(
      `**${inline(finding.title)}**`,
      `${severityLabel(finding)} · ${inline(findingFacts(finding))}`,
      explain(finding, { withQuote: true }),
    ),
  );
}

/** The flagged code without its indentation. Undefined for a finding that has no line. */
export function markedRange({ line, endLine, location, stored: { anchor } }: FindingView): Range | undefined {
  if (line === null) return undefined;
  const indent = anchor.kind === 'located' && location !== 'changed' ? Math.max(0, anchor.text.search(/\S/)) : 0;
  const last = endLine !== null && endLine - line < MAX_MARKED_LINES ? endLine : line;
  return new Range(line - 1, indent, last - 1, 10_000);
}

/** The words that menus match in a finding's `contextValue`. */
export function contextOf(finding: FindingView): string {
  return [
    'finding',
    isUnresolved(finding) ? 'unresolved' : 'closed',
    ...actionsOf(finding).map(({ command }) => command),
  ].join(' ');
}

/** Whether it gets a CodeLens, an underline and a thread without being asked for. */
export function isMarked(finding: FindingView): boolean {
  return !finding.revision && (isPressing(finding) || (isUnresolved(finding) && setting('markMinorFindings', false)));
}
