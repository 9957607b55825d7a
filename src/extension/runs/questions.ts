import { window, type QuickPickItem } from 'vscode';
import type { Inquiry, Question } from '../../core/runs/host';
import { inert } from '../messages';

export async function ask({ message, choices }: Question): Promise<number | undefined> {
  if (choices.length === 1)
    return (await window.showWarningMessage(inert(message), { modal: true }, choices[0]!.label)) ? 0 : undefined;
  const items = choices.map(({ label, description }, index) => ({
    index,
    label: inert(label),
    description: description && inert(description),
  }));
  return (
    await window.showQuickPick(items, { placeHolder: inert(message), ignoreFocusOut: true, matchOnDescription: true })
  )?.index;
}

export async function inquire(
  { message, detail, choices, position }: Inquiry,
  signal: AbortSignal,
): Promise<string | undefined> {
  const itemsFor = (typed: string): (QuickPickItem & { answer?: string })[] => [
    ...(typed ? [{ label: `$(edit) ${inert(typed)}`, description: 'your own answer', answer: typed }] : []),
    ...choices.map(({ label }, i) => ({
      label: inert(label),
      detail: i === 0 && detail ? inert(detail) : undefined,
      answer: label,
    })),
    {
      label: '$(debug-step-over) Skip',
      description: choices.length ? 'the plan assumes the first answer' : 'the plan assumes what changes least',
    },
  ];
  return (
    await askInOwnWords(
      {
        title: inert(position ? `${message} (${position})` : message),
        placeholder: 'Choose an answer, or type your own',
        signal,
      },
      itemsFor,
    )
  )?.answer;
}

/** A list that is made anew from what the user types, instead of being filtered by it. */
export function askInOwnWords<Item extends QuickPickItem>(
  { signal, ...texts }: { title: string; placeholder: string; signal?: AbortSignal },
  itemsFor: (typed: string) => Item[],
): Promise<Item | undefined> {
  const picker = Object.assign(window.createQuickPick<Item>(), texts, { ignoreFocusOut: true });
  const fill = (): void =>
    void (picker.items = itemsFor(picker.value.trim()).map((item) => ({ ...item, alwaysShow: true })));
  const hide = (): void => picker.hide();
  return new Promise<Item | undefined>((resolve) => {
    picker.onDidChangeValue(fill);
    picker.onDidAccept(() => {
      // Enter can come before the list has caught up with the typing.
      const chosen = itemsFor(picker.value.trim());
      const item = chosen.find(({ label }) => label === picker.selectedItems[0]?.label) ?? chosen[0];
      if (item) resolve(item);
    });
    picker.onDidHide(() => resolve(undefined));
    signal?.addEventListener('abort', hide);
    fill();
    if (signal?.aborted) resolve(undefined);
    else picker.show();
  }).finally(() => {
    signal?.removeEventListener('abort', hide);
    picker.dispose();
  });
}
