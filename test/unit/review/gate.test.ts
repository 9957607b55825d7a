import { expect, it } from 'vitest';
import { applyGate } from '../../../src/core/review/gate';

const finding = (severity, more = {}) => ({ id: 'a', severity, originalSeverity: severity, status: 'open', ...more });
const many = (count, severity) => Array.from({ length: count }, () => finding(severity));

it('passes at five high findings and fails at six', () => {
  expect(applyGate([...many(5, 'high'), ...many(50, 'medium')], undefined).passed).toBe(true);
  expect(applyGate(many(6, 'high'), undefined).passed).toBe(false);
});

it.each([
  ['open', false],
  ['outdated', false],
  ['fixed', true],
  ['dismissed', true],
  ['refuted', true],
])('with a critical finding that is %s, passing is %s', (status, passed) => {
  expect(applyGate([finding('critical', { status })], undefined).passed).toBe(passed);
});

it.each([
  ['critical', 'high', true],
  ['high', 'high', false],
  ['high', 'medium', true],
  ['medium', 'high', false],
  ['low', 'low', false],
  ['never', 'critical', true],
])('with --fail-on %s and six %s findings, passing is %s', (failOn, severity, passed) => {
  expect(applyGate(many(6, severity), failOn).passed).toBe(passed);
});

it('says so when only a lowered severity or a refutation lets it pass', () => {
  const lowered = finding('low', { id: 'sec-1', originalSeverity: 'critical' });
  const refuted = finding('critical', { id: 'sec-2', status: 'refuted' });
  expect(applyGate([lowered, refuted, finding('low')], undefined).caveat).toMatch(
    /: sec-1 \(critical, lowered to low\), sec-2 \(critical, refuted\)\.$/,
  );
});

it('has no caveat when it would have passed anyway, or when the user dismissed the finding', () => {
  const findings = [finding('low', { originalSeverity: 'high' }), finding('critical', { status: 'dismissed' })];
  expect(applyGate(findings, undefined)).toEqual({ passed: true, rule: 'no critical finding and at most 5 high' });
});
