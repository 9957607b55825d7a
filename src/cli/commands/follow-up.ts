import type { Command } from 'commander';
import { todaysFindings } from '../../core/findings/catalog';
import { toJson } from '../../core/findings/exchange/export';
import type { FindingRunResult } from '../../core/findings/finding-run';
import { suggestionDiff } from '../../core/findings/suggestion';
import { listFindings } from '../../core/findings/terminal-output';
import { applySuggestions } from '../../core/follow-up/apply';
import { describeRecheck, recheckWorkflow, startRecheck } from '../../core/follow-up/check-again';
import { replyWorkflow, startReply } from '../../core/follow-up/reply';
import { count, formatPlace } from '../../core/text/format';
import { paragraphs } from '../../core/text/markdown';
import { oneLine, plain } from '../../core/text/plain';
import { findingRunReply } from '../finding-run-reply';
import { runOptionsOf, withAgentFlags, type AgentFlags } from '../options';
import { answerWith, currentRepository, shellWord, styleFor, type Reply } from '../reply';
import type { Resumer } from '../resumer';
import { inTerminal } from '../terminal-host';

const IDS = 'as "plumbline findings" lists them';

export function addFollowUp(program: Command): void {
  answerWith(
    program.command('apply').description("make findings' suggested edits, with no agent").argument('<finding...>', IDS),
    apply,
  );
  const recheck = program
    .command('recheck')
    .description('find out whether findings still hold, after you edited their code')
    .argument('[finding...]', 'their ids (default: every outdated finding)');
  answerWith(withAgentFlags(recheck), async (ids: string[], flags: AgentFlags) => {
    const root = await currentRepository();
    return inTerminal(flags.verbose, async (host) =>
      recheckReply(root, await startRecheck(root, ids, host, runOptionsOf(flags))),
    );
  });
  const reply = program
    .command('reply')
    .description('ask about a finding, or object to it')
    .argument('<id>', 'the finding')
    .argument('<text...>', 'what you want to say');
  answerWith(withAgentFlags(reply), async (id: string, words: string[], flags: AgentFlags) => {
    const root = await currentRepository();
    return inTerminal(flags.verbose, async (host) =>
      answerReply(root, await startReply(root, id, words.join(' '), host, runOptionsOf(flags))),
    );
  });
}

export const recheckResumer: Resumer = async (root, record, host, flags) =>
  recheckReply(root, await recheckWorkflow.resume(root, record, host, runOptionsOf(flags)));
export const replyResumer: Resumer = async (root, record, host, flags) =>
  answerReply(root, await replyWorkflow.resume(root, record, host, runOptionsOf(flags)));

async function apply(ids: string[]): Promise<Reply> {
  const root = await currentRepository();
  const { files, checkpoint, findings } = await applySuggestions(root, ids);
  return {
    text: `Applied ${count(findings.length, 'edit')} to ${oneLine(files.join(', '))}. No test was run.\nTo go back: plumbline checkpoint restore ${checkpoint}`,
    json: { outcome: 'passed', files, checkpoint, findings: (await todaysFindings(root, findings)).map(toJson) },
  };
}

function recheckReply(root: string, result: FindingRunResult): Reply {
  return findingRunReply(
    result,
    paragraphs(listFindings(result.findings, styleFor(root)), describeRecheck(result.findings)),
  );
}

function answerReply(root: string, result: FindingRunResult): Reply {
  const [finding] = result.findings;
  const message = finding?.stored.thread?.at(-1);
  if (!finding || message?.by !== 'agent') return findingRunReply(result, '');
  const diff = message.edit && suggestionDiff(finding);
  return findingRunReply(
    result,
    plain(
      paragraphs(
        message.text,
        message.places?.map(({ file, line }) => formatPlace(styleFor(root).pathOf!(file), line)).join('\n'),
        diff && `${diff}\nTo make this edit: plumbline apply ${finding.id}`,
        message.dismissal &&
          `It agrees to drop the finding: plumbline dismiss ${finding.id} --reason ${shellWord(message.dismissal)}`,
      ),
    ),
  );
}
