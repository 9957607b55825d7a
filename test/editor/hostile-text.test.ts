import { beforeAll, expect, it } from 'vitest';
import { eventually, textOf, useEditor } from '../support/editor';
import { task, withPlan } from '../support/plans';
import { model, reported } from '../support/plumbline';

// With the dashboard on show, a review ends with no notification.
const desk = useEditor({ settings: { 'plumbline.showDuringRun': ['terminal'] } });

const MARKUP =
  '<img src=x onerror=alert(1)> [run](command:workbench.action.closeWindow) ![x](http://127.0.0.1:1/x.png)';
const LIVE =
  ':is(img, script, a[href^="command"], a[data-href^="command"], a[href*="127.0.0.1:1/"], a[data-href*="127.0.0.1:1/"])';
/** Clears the screen, and rewrites the line. */
const CONTROLS = '\x1b[2J\x1b[3J\x1b[H\r';

async function expectInert(place) {
  await textOf(place).toContain('<img src=x');
  expect(await place.locator(LIVE).count()).toBe(0);
}

async function expectInertHover(row: string) {
  const { editor } = desk;
  const hover = editor.page.locator('.monaco-hover:visible');
  // A row that is redrawn loses its hover.
  await eventually(async () => {
    await editor.page.mouse.move(700, 450);
    await editor.treeItem(row).locator('.label-name').hover();
    await hover
      .getByText(row)
      .first()
      .waitFor({ timeout: 4000 })
      .catch(() => undefined);
    return (await hover.allInnerTexts()).join();
  }).toContain(row);
  await expectInert(hover);
}

beforeAll(async () => {
  const step = task('T1', 'src/money.js', [], {
    title: MARKUP,
    description: MARKUP,
    implementation: [MARKUP],
    acceptance: [MARKUP],
  });
  withPlan(desk.shop, [step], { summary: `Planned ${MARKUP}`, approach: MARKUP }).write({
    '.workflow/active/WFS-a/workflow-session.json': JSON.stringify({ status: 'active', project: `Begun ${MARKUP}` }),
  });
  await desk.editor.open(desk.shop.root);
  await desk.editor.showViews();
});

it("keeps an agent's words text in the run's terminal, a notification and a hover", async () => {
  const { editor, server } = desk;
  const line = 'return Math.round((cents * percent) / 100);';
  server.script = model({
    findings: { security: [reported(`Reported ${MARKUP}${CONTROLS}`, 'low', 'src/money.js', line)] },
    except: ({ step }) => step === 'review/find quality' && { status: 400, message: `${CONTROLS}${MARKUP}` },
  });
  await editor.command('Plumbline: Review Changes');
  await expectInert(editor.notification('<img src=x'));
  await textOf(editor.status).toContain('Incomplete');
  await editor.command('View: Toggle Maximized Panel');
  await textOf(editor.terminal).toMatch(/Reviewing [^]*Reported <img[^]*Incomplete/);
  await editor.command('View: Toggle Maximized Panel');
  await expectInertHover('Reported');
});

it("keeps a repository's words text in a hover and in the plan", async () => {
  const { editor } = desk;
  await expectInertHover('Begun');
  await editor.command('Plumbline: Open a Plan');
  await editor.pick('Planned');
  await expectInert(editor.panel.locator('main'));
});
