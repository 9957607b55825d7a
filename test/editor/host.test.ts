import { expect, it } from 'vitest';
import { bundleHostSuite } from '../../tools/host-suite';
import { useEditor } from '../support/editor';
import { temporaryFolder } from '../support/repository';

const desk = useEditor({ hostSuites: true });

it('passes the suite that desktop VS Code runs', async () => {
  const suite = bundleHostSuite('test/host/suite.ts', temporaryFolder());
  await desk.editor.runInHost(desk.shop.root, suite.file);
  expect(suite.result()).toContain('follows an unsaved edit');
});
