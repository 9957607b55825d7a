import { isObject } from '../store/json';
import { parseOrUndefined } from '../store/state';
import { failure, type Call, type CallOutcome } from './agent';

/** For a CLI that takes no schema. */
export function askForJson({ prompt, schema }: Call): string {
  const form = 'End with one JSON object that matches this JSON Schema, and write nothing after it.';
  return `${prompt}\n${form}\n${JSON.stringify(schema)}\n`;
}

/**
 * The reply in a model's last message, which may wrap it in prose or a code fence. Prose can quote other objects, so
 * it is the last one that has a property of the schema.
 */
export function replyIn(text: string, schema: Call['schema']): CallOutcome {
  const whole = parseOrUndefined(text);
  if (isObject(whole)) return { kind: 'reply', value: whole };
  const names = Object.keys(isObject(schema.properties) ? schema.properties : {});
  const last = objectsIn(text).findLast((object) => names.some((name) => object.includes(JSON.stringify(name))));
  // One that is cut off or malformed must not give way to an earlier draft, which could be falsely clean.
  const value = parseOrUndefined(last ?? '');
  return value ? { kind: 'reply', value } : failure('invalid', 'The reply was not in the requested form.');
}

function objectsIn(text: string): string[] {
  const objects: string[] = [];
  const opening = /\{\s*"/g;
  for (let match; (match = opening.exec(text));) {
    opening.lastIndex = endOfObject(text, match.index);
    objects.push(text.slice(match.index, opening.lastIndex));
  }
  return objects;
}

function endOfObject(text: string, start: number): number {
  let depth = 0;
  let inString = false;
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (character === '\\') at++;
    else if (character === '"') inString = !inString;
    else if (!inString && character === '{') depth++;
    else if (!inString && character === '}' && --depth === 0) return at + 1;
  }
  return text.length;
}
