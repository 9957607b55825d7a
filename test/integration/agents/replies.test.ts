import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { deepDiveSchema } from '../../../src/core/findings/deep-dive';
import { stepPrompt } from '../../../src/core/runs/prompt';
import { DUMMY_KEY, emptyEnvironment } from '../../../tools/sandbox';
import { numberedLines, temporaryFolder } from '../../support/repository';
import { findingsSchema, jsonSchemaOf, NO_FINDINGS, put, rig } from './rig';
import { named, SUBJECTS } from './subjects';

const FINDINGS = { findings: [{ title: 'Off by one', severity: 'high', description: 'It reads {one} too "far".' }] };

const DEEP_DIVE = {
  root_cause: { summary: 'A bound is wrong.', details: 'See src/a.ts:1.' },
  remediation_plan: { approach: 'Mend it.', steps: [{ action: 'Use <.' }], rollback_strategy: 'Revert.' },
  impact_assessment: {},
  reassessed_severity: 'high',
  confidence_score: 0.9,
};

describe.each(SUBJECTS)('$name', (subject) => {
  it('gives a structured reply with its model, tokens and live activity', async () => {
    const { call, repo, server, heard, sent } = await rig(subject);
    const usage = { input: 100, cached: 30, output: 20 };
    server.script = ({ turn }) =>
      turn ? { reply: FINDINGS, usage } : { text: 'Looking.', tools: [subject.read(repo.path('src/a.ts'))], usage };

    const answer = await call({ model: 'chosen-model' });

    expect(answer).toMatchObject({ kind: 'reply', value: FINDINGS, model: 'chosen-model' });
    expect(answer.usage).toEqual({
      inputTokens: 200,
      cachedTokens: 60,
      outputTokens: 40,
      costUsd: subject.id === 'claude' ? expect.any(Number) : null,
    });
    expect(server.requests.map((request) => request.step)).toEqual(['review/find', 'review/find']);
    expect(sent()).toContain('inTheFile');
    expect(heard.onActivity).toHaveBeenCalledWith('Looking.');
    expect(answer.transcript).toMatch(/Looking\.\n.*src\/a\.ts/);
    expect(heard.onResponse).toHaveBeenCalled();
    expect(heard.onRateLimit).not.toHaveBeenCalled();
  });

  it('passes on 200 KB of context and 200 KB of prompt whole, with a nested schema', async () => {
    const { call, sent } = await rig(subject, () => ({ reply: DEEP_DIVE }));
    const context = `@Override é漢 $HOME\n${numberedLines(5500, 'shared')}`.trim();
    const task = numberedLines(5500, 'asked').trim();

    const answer = await call({
      context,
      prompt: stepPrompt('review/dive', task),
      schema: jsonSchemaOf(deepDiveSchema),
    });

    expect(Math.min(context.length, task.length)).toBeGreaterThan(200_000);
    expect(answer).toMatchObject({ kind: 'reply', value: DEEP_DIVE });
    expect([sent().includes(context), sent().includes(task)]).toEqual([true, true]);
  });

  it('reports prose in place of a reply as invalid', async () => {
    const { call } = await rig(subject, () => ({ text: 'It all looks fine to me.' }));
    expect(await call()).toMatchObject({ failure: { kind: 'invalid' } });
  });

  it('never turns a reply of the wrong shape into a valid one', async () => {
    const { call, server } = await rig(subject, () => ({ reply: { findings: [{ severity: 'dire' }] } }));
    const answer = await call();
    if (answer.kind === 'reply') expect(findingsSchema.safeParse(answer.value).success).toBe(false);
    else expect(answer.failure.kind).toBe('invalid');
    expect(server.requests.length).toBeGreaterThan(0);
  });

  it('tells its version and sign-in state, and shows no key', async () => {
    const { agent, executable } = await rig(subject);
    const inspection = await agent.inspect(executable);
    // Codex has no login when it is set to another provider, as it is here.
    expect(inspection).toMatchObject({
      version: subject.version,
      signIn: subject.id === 'codex' ? 'unknown' : 'signed-in',
      warnings: subject.version === '0.15.10' ? [expect.stringContaining('as a success')] : [],
    });
    expect(JSON.stringify(inspection)).not.toContain(DUMMY_KEY);

    const env = { ...emptyEnvironment(temporaryFolder()), PATH: executable.env.PATH };
    const quiet = { CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1' };
    expect((await agent.inspect({ ...executable, env: { ...env, ...quiet } })).signIn).toBe('signed-out');
  });
});

describe.each(SUBJECTS)('$name', (subject) => {
  it('reads a reply out of prose and a code fence, and names its default model', async () => {
    const text = `I saw {"a": 1}. Here it is:\n\`\`\`json\n${JSON.stringify(FINDINGS)}\n\`\`\`\nThat is all.`;
    const { call } = await rig(subject, () => ({ text }));
    expect(await call()).toMatchObject({
      kind: 'reply',
      value: FINDINGS,
      model: expect.stringMatching(/^(scripted$|claude-)/),
    });
  });
});

describe.each(named('codex'))('$name', (subject) => {
  it('tells that it is signed in, without the part of the key that its status shows', async () => {
    const { agent, executable, env } = await rig(subject);
    put(path.join(env.HOME!, '.codex/auth.json'), { OPENAI_API_KEY: DUMMY_KEY });
    expect(await agent.inspect(executable)).toMatchObject({ signIn: 'signed-in', account: 'API key' });
  });

  it('sends a strict schema and drops the nulls that it brings back', async () => {
    const finding = { ...FINDINGS.findings[0], category: null, file: null, line: 3, impact: null };
    const { call, server } = await rig(subject, () => ({ reply: { findings: [finding] } }));

    const answer = await call();

    expect(answer).toHaveProperty('value', { findings: [{ ...FINDINGS.findings[0], line: 3 }] });
    expect(server.requests[0]!.body).toHaveProperty(
      'text.format.schema.properties.findings.items.required',
      Object.keys(findingsSchema.shape.findings.element.shape),
    );
  });
});

describe.each(named('qwen'))('$name', (subject) => {
  it('takes a corrected reply, and hands on the one that was rejected', async () => {
    const { call } = await rig(subject, ({ turn }) => ({ reply: turn ? NO_FINDINGS : { findings: 1 } }));
    const answer = await call();
    expect(answer).toMatchObject({ kind: 'reply', value: NO_FINDINGS });
    expect(answer.drafts).toEqual([{ findings: 1 }]);
  });
});
