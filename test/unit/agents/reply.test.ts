import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { explainApiError } from '../../../src/core/agents/api-error';
import { strictSchema, withoutAddedNulls } from '../../../src/core/agents/codex/strict-schema';
import { replyIn } from '../../../src/core/agents/json-reply';
import { deepDiveSchema } from '../../../src/core/findings/deep-dive';
import { reportedSchema } from '../../../src/core/findings/finding';

const jsonSchemaOf = (schema: z.ZodType) => z.toJSONSchema(schema, { target: 'draft-7', io: 'input' });

describe('a reply in text', () => {
  const read = (text: string) => replyIn(text, { properties: { findings: {} } });
  const value = { findings: [{ snippet: 'if (a) { "}\\" ```' }] };
  const json = JSON.stringify(value, undefined, 2);

  it.each([
    ['alone', json],
    ['in a fence', `\`\`\`json\n${json}\n\`\`\``],
    ['after code with braces and quotes', `The line if (a) { x = "b is wrong.\n${json}`],
    ['before another object', `${json}\nSet {"strict": true} too.`],
    ['after a draft', `First {"findings": []}, but on reflection ${json}`],
  ])('is found %s', (_, text) => expect(read(text)).toEqual({ kind: 'reply', value }));

  it.each([
    ['prose', 'No problems.'],
    ['nothing', ''],
    ['a list', '[]'],
    ['a reply that was cut off after an empty draft', `Like {"findings": []}: ${json.slice(0, -5)}`],
    ['a malformed reply after an empty draft', 'Like {"findings": []}: {"findings": [{"title": oops}]}'],
  ])('is not made up from %s', (_, text) => expect(read(text)).toMatchObject({ failure: { kind: 'invalid' } }));
});

describe('a strict schema', () => {
  it.each([reportedSchema, deepDiveSchema])('requires every property and allows no others', (schema) => {
    const nodes: Record<string, object>[] = [];
    const text = JSON.stringify(strictSchema(jsonSchemaOf(schema)), (_, node) => {
      if (node?.type === 'object') nodes.push(node);
      return node;
    });
    expect(nodes).not.toEqual([]);
    for (const node of nodes)
      expect(node).toMatchObject({ required: Object.keys(node.properties!), additionalProperties: false });
    expect(text).not.toMatch(/"(default|\$schema|minLength)"/);
  });

  it('lets null stand for an optional value, which comes back absent', () => {
    const step = z.object({ files: z.array(z.string()).default([]), default: z.string().nullable() });
    const schema = z.object({ steps: z.array(step), risk: z.enum(['low']).default('low'), last: step.optional() });
    const json = jsonSchemaOf(schema);
    const sent = { steps: [{ files: null, default: null }], risk: null, last: { files: null, default: 'a' } };

    expect(new Ajv().validate(strictSchema(json), sent)).toBe(true);
    expect(new Ajv().validate(strictSchema(json), { ...sent, steps: null })).toBe(false);
    expect(withoutAddedNulls(sent, json)).toEqual({ steps: [{ default: null }], last: { default: 'a' } });
  });

  it('follows unions and references', () => {
    const leaf = z.object({ kind: z.literal('leaf'), note: z.string().optional() }).meta({ id: 'leaf' });
    const json = jsonSchemaOf(
      z.object({ one: z.discriminatedUnion('kind', [leaf, z.object({ kind: z.literal('x') })]) }),
    );
    const sent = { one: { kind: 'leaf', note: null } };

    expect(new Ajv().validate(strictSchema(json), sent)).toBe(true);
    expect(withoutAddedNulls(sent, json)).toEqual({ one: { kind: 'leaf' } });
  });
});

describe("an error's text", () => {
  it.each([
    ['API key not valid. Please pass a valid API key.', 'signed-out'],
    ["You've hit your usage limit. Try again tomorrow.", 'quota'],
    ['429 You exceeded your current quota, please check your plan.', 'quota'],
    ['You exceeded your current quota, please check your plan.\nPlease retry in 12s.', 'rate-limit'],
    ["400 This model's maximum context length is 8192 tokens.", 'too-long'],
    ['unexpected status 502, url: http://127.0.0.1:401/v1', 'server'],
  ])('%j means %s', (text, kind) => {
    expect(explainApiError({ label: 'Agent', signInRemedy: '' }, text).failure.kind).toBe(kind);
  });
});
