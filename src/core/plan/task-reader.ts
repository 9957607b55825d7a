import { unique } from '../collections';
import { field, isObject, listField, textField } from '../store/json';
import { oneLine } from '../text/plain';
import type { PlanTask } from './plan';

/** A text, a list or an object as lines of text. Real plans use all three for the same field. */
export function textsOf(value: unknown): string[] {
  return [value].flat().flatMap((entry: unknown) => {
    if (typeof entry === 'string' || typeof entry === 'number') return String(entry).trim() || [];
    if (!isObject(entry)) return [];
    const parts = Object.entries(entry).flatMap(([key, part]) =>
      key === 'step' && typeof part === 'number' ? [] : textsOf(part),
    );
    return parts.join(' — ') || [];
  });
}

function pathsOf(value: unknown): string[] {
  return [value].flat().flatMap((entry: unknown) => {
    const path = typeof entry === 'string' ? entry : textField(entry, 'path', 'file');
    // CCW writes a place as `path:symbol:from-to`, and its planners add remarks such as `path (new)`.
    const bare = path
      ?.trim()
      .replace(/\s+[(（].*[)）]$/, '')
      .replace(/(?<=..):.*$/, '');
    return bare?.replaceAll('\\', '/').replace(/^\.\//, '') || [];
  });
}

/** An inline task, or one from a `.task/` file in its flat or nested form. */
export function readPlanTask(json: unknown, fallbackId: string): PlanTask {
  const context = field(json, 'context');
  const flow = field(json, 'flow_control');
  const reference = field(json, 'reference');
  const id = oneLine(textField(json, 'id', 'task_id') ?? fallbackId);
  const what = field(json, 'description', 'what', 'summary') ?? field(context, 'requirements');
  const description = typeof json === 'string' ? json : textsOf([what, field(json, 'why')].flat()).join('\n');
  const places = [
    field(json, 'file'),
    field(json, 'files'),
    field(json, 'modification_points'),
    field(flow, 'target_files'),
  ];
  const [file = '', ...files] = unique(places.flatMap(pathsOf));
  const changes = [field(json, 'modification_points'), field(json, 'files')]
    .flat()
    .filter((entry) => field(entry, 'change', 'changes'));
  return {
    id,
    title: oneLine(textField(json, 'title', 'name') ?? (description || id), 200),
    file,
    files,
    action: textField(json, 'action', 'type') ?? '',
    description,
    implementation: textsOf(
      [
        field(json, 'implementation', 'steps', 'implementation_approach') ?? field(flow, 'implementation_approach'),
        changes,
      ].flat(),
    ),
    reference: {
      pattern: textField(reference, 'pattern') ?? '',
      files: pathsOf(field(reference, 'files')),
      examples: textField(reference, 'examples') ?? '',
    },
    acceptance: textsOf(
      field(json, 'acceptance', 'acceptance_criteria', 'acceptanceCriteria') ??
        field(field(json, 'convergence'), 'criteria') ??
        field(context, 'acceptance', 'acceptance_criteria') ??
        // A fix plan's criteria. In other plans this is an object, which says how to test.
        listField(json, 'verification'),
    ),
    depends_on: unique(textsOf(field(json, 'depends_on', 'dependencies') ?? field(context, 'depends_on'))),
  };
}
