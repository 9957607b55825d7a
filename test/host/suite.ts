// Runs inside the extension host, on the example project, in desktop VS Code and in code-server alike.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { commands, extensions, languages, Position, Uri, window, workspace } from 'vscode';

const TITLE = 'Critical: Search text is spliced into SQL';

const file = () => Uri.joinPath(workspace.workspaceFolders![0].uri, 'src/orders/repository.js');
const problem = () => languages.getDiagnostics(file()).find(({ message }) => message.endsWith('spliced into SQL'));

async function eventually(check: () => unknown) {
  for (let tries = 0; ; tries++, await sleep(100)) {
    try {
      return await check();
    } catch (error) {
      if (tries === 300) throw error;
    }
  }
}

const CHECKS = {
  'registers every command of its manifest': async () => {
    const extension = extensions.getExtension('plumbline.plumbline')!;
    await extension.activate();
    const registered = await commands.getCommands();
    const declared = extension.packageJSON.contributes.commands.map(({ command }) => command);
    assert.deepEqual(
      declared.filter((command) => !registered.includes(command)),
      [],
    );
  },
  'reviews the change and marks the quoted line': async () => {
    await commands.executeCommand('plumbline.review');
    await eventually(() => assert.deepEqual([problem()?.message, problem()?.range.start.line], [TITLE, 10]));
  },
  'goes from the CodeLens to the line': async () => {
    await workspace.openTextDocument(file());
    const lenses = await commands.executeCommand('vscode.executeCodeLensProvider', file());
    const { command } = lenses.find((lens) => lens.command?.title.endsWith(TITLE));
    await commands.executeCommand(command.command, ...command.arguments);
    await eventually(() =>
      assert.deepEqual(
        [window.activeTextEditor?.document.uri.path, window.activeTextEditor?.selection.active.line],
        [file().path, 10],
      ),
    );
  },
  'follows an unsaved edit': async () => {
    await window.activeTextEditor!.edit((edit) => edit.insert(new Position(0, 0), '// one\n// two\n'));
    await eventually(() => assert.equal(problem()?.range.start.line, 12));
    await commands.executeCommand('workbench.action.files.revert');
  },
};

export async function run() {
  const passed = [];
  for (const [name, check] of Object.entries(CHECKS)) {
    await check();
    passed.push(name);
  }
  return passed;
}
