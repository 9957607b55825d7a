import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import Ajv from 'ajv';
import { githubSchemas } from '../../../tools/pinned-github';

const ajv = new Ajv({ strict: false, validateFormats: false });
let operations;
let graph;

/** The operation of GitHub's published REST description that a request is for, with the values in its path. */
export function operationOf(method: string, pathname: string) {
  operations ??= Object.entries(JSON.parse(readFileSync(path.join(githubSchemas(), 'rest.json'), 'utf8')).paths)
    .flatMap(([template, methods]) =>
      Object.entries(methods).map(([name, { operationId, requestBody }]) => ({
        id: operationId,
        method: name.toUpperCase(),
        template,
        schema: requestBody?.content?.['application/json']?.schema,
      })),
    )
    .filter(({ template }) => template.startsWith('/repos/'))
    .map((operation) => ({
      ...operation,
      pattern: new RegExp(
        `^${operation.template.replace(/\{([\w-]+)\}/g, (_, name) => (/_(id|number)$/.test(name) ? '(\\d+)' : '([^/]+)'))}$`,
      ),
    }));
  const found = operations.find((each) => each.method === method && each.pattern.test(pathname));
  return found && { ...found, values: found.pattern.exec(pathname).slice(1).map(decodeURIComponent) };
}

/** Stricter than GitHub, which passes over a misspelt field. */
const closed = (schema) =>
  JSON.parse(JSON.stringify(schema), (_, value) =>
    value?.type === 'object' && value.properties ? { ...value, additionalProperties: false } : value,
  );

const validators = new Map();

export function faultInBody({ id, schema }, body: unknown) {
  if (!schema) return body === undefined ? undefined : `${id} takes no body`;
  if (!validators.has(id)) validators.set(id, ajv.compile(closed(schema)));
  const validate = validators.get(id);
  return validate(body) ? undefined : `${id}: ${ajv.errorsText(validate.errors)}`;
}

/** Checks a query against GitHub's published GraphQL schema, and answers it from `rootValue`. */
export function runQuery({ query, variables }, rootValue: object) {
  const load = createRequire(path.join(githubSchemas(), 'package.json'));
  const { buildClientSchema, execute, parse, validate } = load('graphql');
  graph ??= buildClientSchema(load('./node_modules/@octokit/graphql-schema/schema.json'), { assumeValid: true });
  const document = parse(query);
  const faults = validate(graph, document).map(({ message }) => message);
  const result = faults.length ? {} : execute({ schema: graph, document, rootValue, variableValues: variables });
  return { faults, result };
}
