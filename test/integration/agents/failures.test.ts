import { describe, expect, it } from 'vitest';
import { NO_FINDINGS, rig } from './rig';
import { SUBJECTS } from './subjects';

// These spend most of their time waiting for a CLI's next retry.
describe.concurrent.each(SUBJECTS)('$name', (subject) => {
  it('is signed out after a 401, with the remedy and without a long series of retries', async () => {
    const { agent, call, server } = await rig(subject, () => ({ status: 401, message: 'No entry.' }));
    expect(await call()).toMatchObject({
      failure: { kind: 'signed-out', message: expect.stringContaining(agent.signInRemedy) },
    });
    expect(server.requests.length).toBeLessThanOrEqual(6);
  });

  it('tells an empty account from a rate limit', async () => {
    const { call } = await rig(subject, () => subject.outOfQuota);
    expect(await call()).toMatchObject({ failure: { kind: 'quota' } });
  });

  it('reports a 429 and gives up after a few retries', async () => {
    const { call, server, heard } = await rig(subject, () => ({ status: 429, message: 'Not now.' }));
    expect(await call()).toMatchObject({ failure: { kind: 'rate-limit' } });
    expect(heard.onRateLimit).toHaveBeenCalled();
    expect(heard.onResponse).not.toHaveBeenCalled();
    expect(server.requests.length).toBeLessThanOrEqual(5);
  });

  it('gives up on a server that keeps failing', async () => {
    const { call, server, heard } = await rig(subject, () => ({ status: 500, message: 'Broken.' }));
    expect(await call()).toMatchObject({ failure: { kind: 'server' } });
    expect(heard.onRateLimit).not.toHaveBeenCalled();
    // Codex reports one retry for every five requests.
    expect(server.requests.length).toBeLessThanOrEqual(subject.id === 'codex' ? 20 : 5);
  });

  it('gives up on a connection that keeps dropping', async () => {
    const { call, server } = await rig(subject, () => ({ drop: true }));
    expect(await call()).toMatchObject({ failure: { kind: 'server' } });
    expect(server.requests.length).toBeLessThanOrEqual(subject.id === 'codex' ? 20 : 5);
  });

  it('outlasts one server error', async () => {
    const { call, server } = await rig(subject);
    server.script = () => (server.requests.length === 1 ? { status: 503 } : { reply: NO_FINDINGS });
    expect(await call()).toMatchObject({ kind: 'reply', value: NO_FINDINGS });
  });
});
