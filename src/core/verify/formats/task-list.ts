import { itemsWithDetail, joinBlocks, type Block } from './blocks';
import type { Passage } from './passage';

const SPEC_KIT_ID = /^T\d{3}/;
/** `T012`, `2.` or `2.1`, with any star for an optional task, and spec-kit's mark for one that can run in parallel. */
const ID = /^(?:(T\d+(?:\.\d+)*[a-z]?)[:.]?|(\d+(?:\.\d+)+[a-z]?)\.?|(\d+[a-z]?)\.)(\*)?\s+(?:\[P\]\s*)?/;

/** The `tasks.md` of spec-kit, OpenSpec or Kiro: each checkbox is a task, with the items below it as its detail. */
export function readTaskList(blocks: Block[], name: string): Passage[] | undefined {
  const tasks = itemsWithDetail(blocks, ({ box }) => box !== undefined);
  const numbered = tasks.filter(([{ text }]) => ID.test(text));
  const isTaskList = /(^|[/\\])tasks\.md$/i.test(name)
    ? numbered.length > 0
    : numbered.filter(([{ text }]) => SPEC_KIT_ID.test(text)).length > blocks.length / 10;
  if (!isTaskList) return undefined;
  return tasks.map((group): Passage => {
    const [{ box }] = group;
    const text = joinBlocks(group);
    const [prefix = '', specKitId, subtaskId, taskId, star] = ID.exec(text) ?? [];
    if ((box!.isStarred || star) && !box!.isTicked)
      return { blocks: group, text, whyLeftOut: 'An optional task that is not ticked' };
    const id = specKitId ?? subtaskId ?? taskId;
    return { blocks: group, id, text: text.slice(prefix.length), isGuessed: !id };
  });
}
