import { digest } from '../text/digest';

// Claude's first cached block depends on how the prompt opens, so every prompt opens alike.
const OPENING = 'You are one step of a Plumbline run: do this step only, and reply in the requested form.';

export function stepPrompt(name: string, task: string): string {
  return `${OPENING}\nStep: ${name}\n\n${task.trim()}\n`;
}

/** Fills `{{name}}` in one pass, so that a value is never itself read as a template. */
export function fill(template: string, values: Record<string, string>): string {
  return template
    .replace(/\r\n/g, '\n')
    .replace(/\{\{(\w+)\}\}/g, (_, name: string) => {
      const value = values[name];
      if (value === undefined) throw new Error(`The prompt has no value for {{${name}}}.`);
      return value;
    })
    .trim();
}

/** Marks text as data. The tag comes from the text itself, so the text cannot contain its own end. */
export function fence(label: string, text: string): string {
  const tag = `data-${digest(label, text).slice(0, 12)}`;
  return `<${tag} label=${JSON.stringify(label)}>\n${text}\n</${tag}>`;
}
