import { env, ThemeIcon, window, workspace } from 'vscode';
import { groupBy } from '../../core/collections';
import { findingToMarkdown } from '../../core/findings/exchange/export';
import { discussInTerminal } from '../../core/findings/terminal';
import { isUnresolved } from '../../core/findings/view';
import { REVIEW_FILE } from '../../core/rules/formats';
import { addNeverReport, neverReportLine } from '../../core/rules/never-report';
import { count } from '../../core/text/format';
import { oneLine } from '../../core/text/plain';
import { dismissFindings } from '../../core/verify/finding-actions';
import type { CommandTable } from '../commands';
import { literalText, notify, requireTrust } from '../messages';
import { machine } from '../settings';
import type { Found, Repositories } from '../workspace/repositories';
import { subjectFinder } from './subjects';
import type { FindingThreads } from './threads';

export function findingCommands(
  repositories: Repositories,
  threads: FindingThreads,
): Pick<CommandTable, 'dismiss' | 'neverReport' | 'reopen' | 'copyFinding' | 'continueInTerminal'> {
  const subjectsOf = subjectFinder(repositories, threads);
  return {
    dismiss: async (...args) => {
      const subjects = await subjectsOf(args, isUnresolved, 'Dismiss which finding?');
      if (!subjects.length) return;
      const what =
        subjects.length === 1 ? `“${literalText(subjects[0]!.finding.title, 80)}”` : count(subjects.length, 'finding');
      const isWaiver = subjects.some(({ finding }) => finding.level === 'must-fix');
      const reason = await window.showInputBox(
        isWaiver
          ? {
              title: `Waive ${what}`,
              placeHolder: 'Reason',
              prompt: 'The verification report shows it.',
              validateInput: (text) => (text.trim() ? undefined : 'A must-fix is waived only with a reason.'),
            }
          : {
              title: `Dismiss ${what}`,
              placeHolder: 'Reason (optional)',
              prompt: 'Later reviewers are told, so that they do not raise it again.',
            },
      );
      if (reason === undefined) return;
      if (subjects.some(({ finding }) => finding.id === threads.current?.id)) threads.reveal(undefined);
      await rule(subjects, reason.trim());
      notify('info', `${isWaiver ? 'Waived' : 'Dismissed'} ${what}.`, {
        Undo: () => rule(subjects, undefined),
        ...(!isWaiver &&
          workspace.isTrusted && { 'Never Report This Kind': () => neverReport(subjects, reason.trim()) }),
      });
    },
    neverReport: async (...args) => {
      requireTrust();
      await neverReport(
        await subjectsOf(args, ({ level }) => level !== 'must-fix', 'Never report which kind of finding?'),
      );
    },
    reopen: async (...args) =>
      rule(await subjectsOf(args, (finding) => !isUnresolved(finding), 'Reopen which finding?'), undefined),
    copyFinding: async (...args) => {
      const subjects = await subjectsOf(args, () => true, 'Copy which finding?');
      if (!subjects.length) return;
      await env.clipboard.writeText(subjects.map(({ finding }) => findingToMarkdown(finding, '###')).join('\n\n'));
      window.setStatusBarMessage(`Copied ${count(subjects.length, 'finding')} as Markdown`, 3000);
    },
    continueInTerminal: async (target) => {
      requireTrust();
      const [subject] = await subjectsOf([target], () => true, 'Talk about which finding?');
      if (subject) await continueInTerminal(subject);
    },
  };
}

async function rule(subjects: Found[], reason: string | undefined): Promise<void> {
  for (const [{ findings }, members] of groupBy(subjects, ({ repository }) => repository)) {
    const ids = members.map(({ finding }) => finding.id);
    await dismissFindings(findings.source(), ids, reason);
    await findings.reload.now();
  }
}

async function continueInTerminal({ repository, finding }: Found): Promise<void> {
  const { agent, command, args, env } = await discussInTerminal(finding, repository.findings.source(), machine());
  // The CLI is the terminal's own process, so nothing passes through a shell.
  const options = {
    shellPath: command,
    shellArgs: args,
    cwd: repository.root,
    env,
    isTransient: true,
  };
  window
    .createTerminal({
      ...options,
      name: `${agent}: ${oneLine(finding.title, 40)}`,
      iconPath: new ThemeIcon('comment-discussion'),
    })
    .show();
}

async function neverReport(subjects: Found[], reason?: string): Promise<void> {
  for (const subject of subjects) {
    const { repository, finding } = subject;
    const line = await window.showInputBox({
      title: 'Never report this kind',
      value: neverReportLine(finding, reason ?? finding.stored.dismissal?.reason),
      prompt: `This line goes into ${REVIEW_FILE}. Commit that, and every review by your team follows it.`,
    });
    if (!line?.trim()) return;
    if (isUnresolved(finding) && reason === undefined) await rule([subject], `See ${REVIEW_FILE}.`);
    await window.showTextDocument(repository.uriOf(await addNeverReport(repository.root, [line.trim()])));
  }
}
