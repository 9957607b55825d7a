import { isObject, type JsonObject } from '../../store/json';

// Strict mode refuses a schema with a keyword that it does not know. The caller checks the rest.
const KEPT = ['type', 'description', 'enum', 'const', '$ref', 'minimum', 'maximum', 'minItems', 'maxItems'];

const objectAt = (value: unknown): JsonObject => (isObject(value) ? value : {});
const listAt = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const branchesOf = (schema: JsonObject): JsonObject[] => listAt(schema.anyOf ?? schema.oneOf).map(objectAt);

function mapValues(object: unknown, change: (value: unknown, name: string) => unknown): JsonObject {
  return Object.fromEntries(Object.entries(objectAt(object)).map(([name, value]) => [name, change(value, name)]));
}

function allowsNull(schema: JsonObject): boolean {
  return [schema.type].flat().includes('null') || branchesOf(schema).some(allowsNull);
}

/** OpenAI's strict form: every property is required, so an optional one becomes nullable. */
export function strictSchema(schema: JsonObject): JsonObject {
  const strict = Object.fromEntries(Object.entries(schema).filter(([keyword]) => KEPT.includes(keyword)));
  if (branchesOf(schema).length) strict.anyOf = branchesOf(schema).map(strictSchema);
  if (isObject(schema.items)) strict.items = strictSchema(schema.items);
  if (schema.definitions) strict.definitions = mapValues(schema.definitions, (part) => strictSchema(objectAt(part)));
  if (schema.type !== 'object') return strict;
  const properties = mapValues(schema.properties, (part, name) => {
    const property = strictSchema(objectAt(part));
    return listAt(schema.required).includes(name) || allowsNull(property)
      ? property
      : { anyOf: [property, { type: 'null' }] };
  });
  return { ...strict, properties, required: Object.keys(properties), additionalProperties: false };
}

/** Takes out the nulls that stand for an optional property of the original schema. */
export function withoutAddedNulls(value: unknown, schema: JsonObject): unknown {
  const definitions = objectAt(schema.definitions);
  const shapesOf = (part: JsonObject): JsonObject[] => {
    if (typeof part.$ref !== 'string') return [part, ...branchesOf(part).flatMap(shapesOf)];
    return shapesOf(part.$ref === '#' ? schema : objectAt(definitions[part.$ref.split('/').at(-1)!]));
  };
  const clean = (item: unknown, parts: unknown[]): unknown => {
    const shapes = parts.filter(isObject).flatMap(shapesOf);
    const itemParts = shapes.map((shape) => shape.items);
    if (Array.isArray(item)) return item.map((element) => clean(element, itemParts));
    if (!isObject(item)) return item;
    const entries = Object.entries(item).flatMap(([name, inner]) => {
      const owners = shapes.filter((shape) => Object.hasOwn(objectAt(shape.properties), name));
      if (inner === null && !owners.some((shape) => listAt(shape.required).includes(name))) return [];
      const innerParts = owners.map((shape) => objectAt(shape.properties)[name]);
      return [[name, clean(inner, innerParts)]];
    });
    return Object.fromEntries(entries);
  };
  return clean(value, [schema]);
}
