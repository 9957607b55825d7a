import type { Command } from 'commander';
import { toJson } from '../../core/findings/exchange/export';
import { joinShards } from '../../core/review/shards/join';
import { listJoined } from '../../core/review/terminal-output';
import { answerWith, EXIT, styleFor, type Reply } from '../reply';
import { withSarif, withSarifFlag, type SarifFlags } from '../sarif-file';
import { wrapFor } from '../wrapping';

const EXAMPLES = `
Example:
  plumbline review --base main --shard 1/2 --json > ../shards/1.json
  plumbline review --base main --shard 2/2 --json > ../shards/2.json
  plumbline join ../shards

A shard that is missing or from another change makes the verdict incomplete.`;

export function addJoin(program: Command): void {
  const command = program
    .command('join')
    .description("join the results of a review's shards into one verdict")
    .argument('<result...>', 'what "review --shard i/n --json" printed, or a folder of such files')
    .addHelpText('after', EXAMPLES);
  answerWith(withSarifFlag(command), join);
}

async function join(paths: string[], flags: SarifFlags): Promise<Reply> {
  const joined = await joinShards(paths);
  return withSarif(flags, joined.findings, {
    code: EXIT[joined.outcome],
    text: wrapFor(process.stdout, listJoined(joined, styleFor('.'))),
    json: { ...joined, findings: joined.findings.map(toJson) },
  });
}
