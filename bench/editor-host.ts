// Runs inside the extension host.
import { setTimeout as sleep } from 'node:timers/promises';
import { commands, languages, Position, Uri, window, workspace, type TextEditor } from 'vscode';
import { longestStretchOf } from './attribution';

const KEYSTROKES = 60;
const PAUSE_MS = 120;

export interface Stalls {
  flagged: number[];
  plain: number[];
  /** The longest stretch in Plumbline's own code, over the keystrokes of `flagged`. */
  own: number;
}

/** The longest stretch in which the event loop was busy, while `work` went on. */
async function longestStall(work: () => Promise<unknown>): Promise<number> {
  let [longest, at, cpu] = [0, performance.now(), process.cpuUsage()];
  const timer = setInterval(() => {
    const { user, system } = process.cpuUsage(cpu);
    // Time in which another process had the core is no stall of the extension's making.
    longest = Math.max(longest, Math.min(performance.now() - at, (user + system) / 1000));
    [at, cpu] = [performance.now(), process.cpuUsage()];
  }, 1);
  await work();
  clearInterval(timer);
  return longest;
}

async function openAndSettle(uri: Uri): Promise<TextEditor> {
  const editor = await window.showTextDocument(uri);
  // The first comment thread makes VS Code start its Markdown extensions, which stalls the host but is no keystroke.
  await sleep(12_000);
  return editor;
}

/** Each keystroke is a line break at the top, which moves every finding of the file. */
async function typeIn(editor: TextEditor): Promise<number[]> {
  const stalls: number[] = [];
  for (let n = 0; n < KEYSTROKES; n++) {
    stalls.push(
      await longestStall(() =>
        Promise.all([editor.edit((edit) => edit.insert(new Position(0, 0), '\n')), sleep(PAUSE_MS)]),
      ),
    );
  }
  return stalls;
}

export async function run(): Promise<Stalls> {
  const [flaggedFile, plainFile] = ['src/area0/module0.txt', 'plain.txt'].map((file) =>
    Uri.joinPath(workspace.workspaceFolders![0]!.uri, file),
  ) as [Uri, Uri];
  const firstLine = (): number =>
    Math.min(...languages.getDiagnostics(flaggedFile).map(({ range }) => range.start.line));
  await commands.executeCommand('plumbline.findings.focus');
  await commands.executeCommand('plumbline.showDashboard');
  await commands.executeCommand('workbench.action.newGroupRight');
  await sleep(10_000);
  const before = firstLine();
  const plain = await typeIn(await openAndSettle(plainFile));
  const editor = await openAndSettle(flaggedFile);
  let flagged: number[] = [];
  const own = await longestStretchOf('dist/extension.cjs', async () => (flagged = await typeIn(editor)));
  await sleep(1000);
  if (firstLine() !== before + KEYSTROKES)
    throw new Error(`The findings did not follow: line ${before} became ${firstLine()}.`);
  return { flagged, plain, own };
}
