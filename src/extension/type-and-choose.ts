import { window, type QuickPickItem } from 'vscode';

/** A list that is made anew from what the user types, instead of being filtered by it. */
export function typeAndChoose<Item extends QuickPickItem>(
  { title, placeholder }: { title: string; placeholder: string },
  itemsFor: (typed: string) => Item[],
): Promise<Item | undefined> {
  const picker = window.createQuickPick<Item>();
  picker.title = title;
  picker.placeholder = placeholder;
  picker.ignoreFocusOut = true;
  const current = (): Item[] => itemsFor(picker.value.trim()).map((item) => ({ ...item, alwaysShow: true }));
  return new Promise<Item | undefined>((resolve) => {
    picker.onDidChangeValue(() => (picker.items = current()));
    picker.onDidAccept(() => {
      // Enter can come before the list has caught up with the typing.
      const item = current().find(({ label }) => label === picker.selectedItems[0]?.label) ?? current()[0];
      if (item) resolve(item);
    });
    picker.onDidHide(() => resolve(undefined));
    picker.items = current();
    picker.show();
  }).finally(() => picker.dispose());
}
