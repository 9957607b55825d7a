import type { Dimension } from '../config/review-settings';
import actionItems from './focus/action-items.md';
import architecture from './focus/architecture.md';
import bestPractices from './focus/best-practices.md';
import maintainability from './focus/maintainability.md';
import performance from './focus/performance.md';
import quality from './focus/quality.md';
import security from './focus/security.md';
import scale from './severity.md';

/** Each is one paragraph on what to look for. */
export const FOCUS: Record<Dimension, string> = {
  security,
  architecture,
  'action-items': actionItems,
  quality,
  performance,
  maintainability,
  'best-practices': bestPractices,
};

/** One for all dimensions. */
export const SEVERITY_SCALE = scale.trim();
