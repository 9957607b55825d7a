import type { FindingBoard } from '../findings/board';
import type { Outlines } from '../findings/outline';
import { placesOf } from '../findings/track';
import { distance } from '../text/lines';
import { oneLine } from '../text/plain';
import type { RoundReply } from './round-reply';
import { locateQuote } from './trace-requirements';
import type { Unrequested, Verification } from './verification';

/** Those that were ruled on, and those whose code is still as it was. Any other is for round 1 to find again. */
export async function keptUnrequested(
  { source }: FindingBoard,
  { unrequested }: Verification,
  outlines: Outlines,
  resent: Set<string>,
): Promise<Unrequested[]> {
  const places = await placesOf(
    unrequested.map(({ anchor }) => anchor),
    outlines,
    source,
  );
  return unrequested.filter(({ ruling }, i) => {
    const { kind, file } = places[i]!;
    return ruling || kind === 'exact' || kind === 'fuzzy' || (kind !== 'gone' && !resent.has(file ?? ''));
  });
}

/** Adds what round 1 reported to those that stand, each under an id that was never given before. */
export async function addUnrequested(
  board: FindingBoard,
  verification: Verification,
  outlines: Outlines,
  reported: RoundReply['unrequested'],
): Promise<void> {
  const { unrequested, ids } = verification;
  for (const { title, description, ...quote } of reported) {
    const anchor = await locateQuote(board, quote);
    const places = await placesOf(
      unrequested.map((each) => each.anchor),
      new Map([...outlines, ...board.locator.outlines]),
      board.source,
    );
    const isKnown = places.some(
      (place, i) =>
        unrequested[i]!.title === oneLine(title, 160) ||
        (anchor.kind === 'located' &&
          'range' in place &&
          place.file === anchor.file &&
          distance(place.range, anchor.range) === 0),
    );
    if (isKnown) continue;
    let number = 1;
    while (Object.hasOwn(ids, `U${number}`)) number++;
    ids[`U${number}`] = '';
    unrequested.push({ id: `U${number}`, title: oneLine(title, 160), description, anchor });
  }
}
