import { isObject } from '../store/json';
import { parseOrUndefined } from '../store/state';
import { failure, type Call, type Verdict } from './agent';

/** For a CLI that takes no schema. */
export function askForJson({ prompt, schema }: Call): string {
  const form = 'End with one JSON object that matches this JSON Schema, and write nothing after it.';
  return `${prompt}\n${form}\n${JSON.stringify(schema)}\n`;
}

/**
 * The reply in a model's last message, which may wrap it in prose or a code fence. Prose can quote other objects, so
 * it is the last one that has a property of the schema.
 */
export function replyIn(text: string, schema: Call['schema']): Verdict {
  const whole = parseOrUndefined(text);
  if (isObject(whole)) return { kind: 'reply', value: whole };
  const names = Object.keys(isObject(schema.properties) ? schema.properties : {});
  const value = objectsIn(text).findLast((object) => names.some((name) => Object.hasOwn(object, name)));
  return value ? { kind: 'reply', value } : failure('invalid', 'The reply was not in the requested form.');
}

function objectsIn(text: string): object[] {
  const objects: object[] = [];
  const opening = /\{\s*"/g;
  for (let match; (match = opening.exec(text));) {
    const end = endOfObject(text, match.index);
    // A reply that was cut off must not pass for one of the objects inside it, or for an earlier draft.
    if (end === undefined) return [];
    const value = parseOrUndefined(text.slice(match.index, end));
    if (isObject(value)) objects.push(value);
    opening.lastIndex = end;
  }
  return objects;
}

function endOfObject(text: string, start: number): number | undefined {
  let depth = 0;
  let inString = false;
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (character === '\\') at++;
    else if (character === '"') inString = !inString;
    else if (!inString && character === '{') depth++;
    else if (!inString && character === '}' && --depth === 0) return at + 1;
  }
  return undefined;
}
