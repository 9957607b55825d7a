import { expect, it } from 'vitest';
import { aggregate } from '../../../src/core/review/aggregate';

const finding = (file, dimensions, more = {}) => ({
  id: 'a',
  severity: 'low',
  category: '',
  file,
  dimensions,
  ...more,
});

it('counts a merged finding once, at its severity', () => {
  const findings = [finding('a.js', ['security', 'quality'], { severity: 'critical' }), finding(null, ['quality'])];
  expect(aggregate(findings).counts).toEqual({ critical: 1, high: 0, medium: 0, low: 1 });
});

it('calls a file critical from three dimensions on, however many findings bring them', () => {
  const { criticalFiles } = aggregate([
    finding('three.js', ['security', 'quality']),
    finding('three.js', ['performance']),
    ...['security', 'quality', 'quality', 'quality'].map((dimension) => finding('two.js', [dimension])),
    finding(null, ['security', 'quality', 'performance']),
  ]);
  expect(criticalFiles).toEqual([
    { file: 'three.js', dimensions: ['security', 'quality', 'performance'], findings: 2 },
  ]);
});

it('calls a pattern systemic only when several findings show it across dimensions', () => {
  const { systemicIssues } = aggregate([
    finding('a.js', ['security'], { id: '1', category: 'validation' }),
    finding('b.js', ['quality'], { id: '2', category: 'validation' }),
    finding('a.js', ['quality'], { category: 'naming' }),
    finding('b.js', ['quality'], { category: 'naming' }),
    finding('c.js', ['security', 'quality'], { category: 'injection' }),
    finding('d.js', ['security']),
    finding('e.js', ['quality']),
  ]);
  expect(systemicIssues).toEqual([
    { pattern: 'validation', dimensions: ['security', 'quality'], findings: ['1', '2'] },
  ]);
});

it('ranks hotspots by the weight of their findings, not their number', () => {
  const inFile = (file, ...severities) => severities.map((severity) => finding(file, ['quality'], { severity }));
  const { hotspots } = aggregate([
    ...inFile('many.js', 'low', 'low', 'low'),
    ...inFile('grave.js', 'critical', 'low'),
    ...inFile('single.js', 'critical'),
  ]);
  expect(hotspots.map(({ file }) => file)).toEqual(['grave.js', 'many.js']);
});
