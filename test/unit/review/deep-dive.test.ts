import { describe, expect, it } from 'vitest';
import { aggregate } from '../../../src/core/review/aggregate';
import { chooseForDeepDive, weaknessOf } from '../../../src/core/review/deep-dive';

const many = (count, severity, file = 'a.js', dimensions = ['quality']) =>
  Array.from({ length: count }, (_, i) => ({
    id: `${severity} ${file} ${i}`,
    severity,
    file,
    dimensions,
    category: '',
  }));
const inCriticalFile = (count, severity) => many(count, severity, 'hot.js', ['security', 'quality', 'performance']);
const choose = (findings, all = findings) => chooseForDeepDive(findings, aggregate(all));

describe('the choice', () => {
  it('is empty at five high findings with no critical finding or file', () => {
    expect(choose(many(5, 'high'))).toEqual([]);
  });

  it('takes the top three when more than five high findings are the only trigger', () => {
    const agreed = many(1, 'high', 'b.js', ['security', 'quality']);
    expect(choose([...many(5, 'high'), ...agreed])).toEqual([...agreed, ...many(2, 'high')]);
  });

  it('takes critical findings first, then at most three high ones in critical files', () => {
    expect(choose([...many(2, 'high'), ...inCriticalFile(4, 'high'), ...many(1, 'critical')])).toEqual([
      ...many(1, 'critical'),
      ...inCriticalFile(3, 'high'),
    ]);
  });

  it('takes at most five', () => {
    expect(choose([...inCriticalFile(2, 'high'), ...many(7, 'critical')])).toEqual(many(5, 'critical'));
  });

  it('leaves medium findings alone, even in a critical file', () => {
    expect(choose(inCriticalFile(3, 'medium'))).toEqual([]);
  });

  it('does not move on to a few high findings once the critical one is examined', () => {
    expect(choose(many(2, 'high'), [...many(1, 'critical'), ...many(2, 'high')])).toEqual([]);
  });
});

describe('a weak analysis', () => {
  const dive = (details, confidence_score = 0.9) => ({ root_cause: { details }, confidence_score });

  it('has a confidence below 0.4', () => {
    expect(weaknessOf(dive('word '.repeat(100), 0.39))).toContain('0.39');
    expect(weaknessOf(dive('word '.repeat(100), 0.4))).toBeUndefined();
  });

  it('has fewer than 100 words, and punctuation is none', () => {
    expect(weaknessOf(dive('word - '.repeat(99)))).toContain('99 words');
  });

  it('is not one that is written without spaces', () => {
    expect(weaknessOf(dive('用户输入没有经过验证就进入了查询语句。'.repeat(15)))).toBeUndefined();
  });
});
