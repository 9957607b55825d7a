import path from 'node:path';
import type { Command } from 'commander';
import { checkpointTitle, conversationOf, type Checkpoint } from '../../core/checkpoints/checkpoint';
import { listCheckpoints, openCheckpoint } from '../../core/checkpoints/store';
import { describeWorkState } from '../../core/checkpoints/work-summary';
import { chunk } from '../../core/collections';
import { InputError } from '../../core/errors';
import { git } from '../../core/git/git';
import { listTree } from '../../core/git/objects';
import { isSecret } from '../../core/git/skip-rules';
import { checkpointWork } from '../../core/memory/checkpoint-work';
import {
  isEmpty,
  previewRestore,
  restoreCheckpoint,
  type RestoreExtent,
  type RestorePreview,
} from '../../core/memory/restore-checkpoint';
import { describeRestored, listRestorePreview } from '../../core/memory/restore-labels';
import { relativeTo } from '../../core/store/paths';
import { oneLine, plain } from '../../core/text/plain';
import { ask, withReader } from '../questions';
import { answerWith, colorsFor, currentRepository, EXIT, shellWord, type Reply } from '../reply';

const ID = ['<id>', 'an id, a part of one, or "latest"'] as const;
const FILES_PER_DIFF = 100;

export function addCheckpoints(program: Command): void {
  const checkpoint = program.command('checkpoint').description('save the files and the state of the work, and go back');
  answerWith(
    checkpoint
      .command('create')
      .description('take a checkpoint')
      .argument('[label...]', 'what to remember it by')
      .option('--session <id>', 'the Claude session that it belongs to'),
    create,
  );
  answerWith(checkpoint.command('list').description('list the checkpoints, the newest first'), list);
  answerWith(
    checkpoint
      .command('show')
      .description('say where the work stood')
      .argument(...ID),
    show,
  );
  answerWith(
    checkpoint
      .command('diff')
      .description('compare a checkpoint with now')
      .argument(...ID)
      .argument('[path...]', 'compare only these files or folders')
      .option('-p, --patch', 'also print the changed lines'),
    diff,
  );
  answerWith(
    checkpoint
      .command('restore')
      .description('go back to the files and state of a checkpoint, after a preview and a new checkpoint')
      .argument(...ID)
      .argument('[path...]', 'restore only these files or folders')
      .option('--state-only', 'restore the modes and the progress of tasks, and no file')
      .option('--files-only', 'restore the files, and leave the state')
      .option('-y, --yes', 'do not ask'),
    restore,
  );
}

async function create(words: string[], { session }: { session?: string }): Promise<Reply> {
  const request = { trigger: 'manual', conversation: session, label: words.join(' ') } as const;
  const checkpoint = await checkpointWork(await currentRepository(), request);
  const left = checkpoint.snapshot.held_out.map(({ file, reason }) => oneLine(`Not saved: ${file} (${reason})`));
  return { text: [`Created ${checkpoint.id}.`, ...left].join('\n'), json: checkpoint };
}

async function list(): Promise<Reply> {
  const { checkpoints, problems } = await listCheckpoints(await currentRepository());
  return {
    text: checkpoints.map(headingOf).join('\n') || 'No checkpoints yet. "plumbline checkpoint create" takes one.',
    json: { checkpoints, problems },
    problems,
  };
}

function headingOf(checkpoint: Checkpoint): string {
  const { bold, dim } = colorsFor(process.stdout);
  const when = new Date(checkpoint.created_at).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  return `${bold(oneLine(checkpoint.id))}  ${oneLine(checkpointTitle(checkpoint))}  ${dim(when)}`;
}

async function show(name: string): Promise<Reply> {
  const checkpoint = await openCheckpoint(await currentRepository(), name);
  const session = conversationOf(checkpoint);
  const lines = [
    headingOf(checkpoint),
    ...(session ? [oneLine(`Session: ${session}`)] : []),
    ...describeWorkState(checkpoint),
  ];
  return { text: lines.join('\n'), json: checkpoint };
}

/** As the user typed them, from the current folder. */
function pathsIn(root: string, typed: string[]): string[] {
  return typed.map((each) => {
    const file = relativeTo(root, path.resolve(each));
    if (file === undefined) throw new InputError(`${each} is not in this repository.`);
    return file;
  });
}

/** Also refuses a path that neither side knows, which would otherwise read as unchanged. */
async function compare(name: string, typed: string[], whole: RestoreExtent): Promise<Comparison> {
  const root = await currentRepository();
  const checkpoint = await openCheckpoint(root, name);
  const paths = pathsIn(root, typed);
  const extent = paths.length ? { files: paths, state: false } : whole;
  const preview = await previewRestore(root, checkpoint, extent);
  const held = paths.length ? (await listTree(root, checkpoint.snapshot.tree)).keys() : [];
  const known = [...held, ...[...preview.changes, ...preview.kept].map(({ file }) => file)];
  const overlaps = (a: string, b: string): boolean => `${a}/`.startsWith(`${b}/`) || `${b}/`.startsWith(`${a}/`);
  const unknown = paths.find((each) => each && !known.some((file) => overlaps(file, each)));
  if (unknown) throw new InputError(`${checkpoint.id} does not hold ${unknown}: it was ignored, or not there.`);
  return { root, checkpoint, extent, preview };
}

interface Comparison {
  root: string;
  checkpoint: Checkpoint;
  extent: RestoreExtent;
  preview: RestorePreview;
}

async function diff(name: string, typed: string[], flags: { patch?: boolean }): Promise<Reply> {
  const { root, checkpoint, preview } = await compare(name, typed, { files: 'all', state: true });
  const { changes, kept, state } = preview;
  const patch = flags.patch ? await patchOf(root, checkpoint, preview) : undefined;
  const lines = [
    ...changes.map(({ file, change }) => `${change.padEnd(8)}  ${oneLine(file)}`),
    ...(changes.length ? [] : [`No file has changed since ${checkpoint.id}.`]),
    ...kept.map(({ file, reason }) => oneLine(`Not compared: ${file} (${reason})`)),
    ...state.map((step) => oneLine(`To restore the state: ${step}`)),
    ...(patch ? ['', plain(patch)] : []),
  ];
  return { text: lines.join('\n'), json: { id: checkpoint.id, changes, kept, state, patch } };
}

async function patchOf(root: string, { snapshot }: Checkpoint, { tree, changes }: RestorePreview): Promise<string> {
  const files = changes.flatMap(({ file }) => (isSecret(file) ? [] : `:(literal)${file}`));
  const parts: string[] = [];
  for (const some of chunk(files, FILES_PER_DIFF))
    parts.push(await git(root, ['diff-tree', '-r', '-p', snapshot.tree, tree, '--', ...some]));
  return parts.join('\n');
}

async function restore(
  name: string,
  typed: string[],
  { stateOnly, filesOnly, yes }: { stateOnly?: boolean; filesOnly?: boolean; yes?: boolean },
): Promise<Reply> {
  if (stateOnly && (filesOnly || typed.length))
    throw new InputError('--state-only restores no file. Give one or the other.');
  const whole = { files: stateOnly ? 'none' : 'all', state: !filesOnly } as const;
  const { root, checkpoint, extent, preview } = await compare(name, typed, whole);
  const { id } = checkpoint;
  const steps = listRestorePreview(preview);
  const { changes, kept, state } = preview;
  const untouched = { id, restored: false, changes, kept, state };
  if (isEmpty(preview)) return { text: [...steps, 'There is nothing to restore.'].join('\n'), json: untouched };
  if (!yes) {
    const isAsked = process.stdin.isTTY && process.stderr.isTTY;
    if (isAsked) console.error(steps.join('\n'));
    if (!isAsked || !(await confirm(`Restore ${id}?`))) {
      const lines = isAsked ? ['Nothing was restored.'] : [...steps, 'Nothing was restored. To go ahead, give --yes.'];
      return { text: lines.join('\n'), json: untouched, code: isAsked ? EXIT.passed : EXIT.usage };
    }
  }
  const { tree, ...done } = await restoreCheckpoint(root, checkpoint, extent, preview);
  const paths = typed.map(shellWord);
  const undo = [done.undo, ...paths, stateOnly && '--state-only', filesOnly && '--files-only'].filter(Boolean);
  return {
    text: [
      ...(yes ? listRestorePreview({ tree, ...done }) : []),
      ...done.refused.map((reason) => oneLine(reason)),
      oneLine(`${describeRestored({ tree, ...done })} To undo: plumbline checkpoint restore ${undo.join(' ')}`),
    ].join('\n'),
    json: { id, restored: true, ...done },
    code: done.refused.length ? EXIT.incomplete : EXIT.passed,
  };
}

async function confirm(message: string): Promise<boolean> {
  const cancellation = new AbortController();
  const answer = await withReader(
    cancellation.signal,
    () => cancellation.abort(),
    (read) => ask({ message, choices: [{ label: 'Restore' }] }, read),
  );
  return answer === 0;
}
