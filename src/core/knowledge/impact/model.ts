import type { Problem } from '../../errors';
import type { Skipped } from '../../git/skip-rules';
import type { DocumentPlace, Layer } from '../model';

export const IMPACT_LEVELS = ['high', 'medium', 'low'] as const;
export type ImpactLevel = (typeof IMPACT_LEVELS)[number];

/** A domain that a change reaches through calls. */
export interface Reached {
  domain: string;
  level: ImpactLevel;
  /** `caller`: it calls `via`. `callee`: changed lines of `via` call it. */
  role: 'caller' | 'callee';
  /** A domain, or a layer. */
  via: string;
  /** What is called. */
  through: string[];
  /** The changed names that its code uses. */
  symbols?: string[];
  evidence: DocumentPlace;
}

/** What a change reaches, by the tables and the imports. */
export interface Reach {
  direct: Reached[];
  /** The second hop. */
  transitive: Reached[];
  sharedResources: { name: string; level: ImpactLevel; consumers: string[]; evidence: DocumentPlace }[];
  topics: { name: string; level: ImpactLevel; publishers: string[]; consumers: string[]; evidence: DocumentPlace }[];
  externalSystems: { system: string; level: ImpactLevel; endpoint: string; evidence: DocumentPlace }[];
  /** `onward` holds the domains from the first that is changed to the path's end. */
  paths: { name: string; level: ImpactLevel; step?: number; onward: string[]; evidence: DocumentPlace }[];
}

export interface Impact extends Reach {
  /** Incomplete when a check was stopped, or the report could not be written. */
  outcome: 'passed' | 'incomplete';
  /** Why it is incomplete. */
  reasons: string[];
  /** What was compared. */
  label: string;
  outputLanguage?: string;
  domains: { id: string; name: string; files: string[] }[];
  layers: { layer: Layer; files: string[] }[];
  /** Changed lines that match `scan_patterns`. For a removed line, the number is that of the old file. */
  hits: (DocumentPlace & { pattern: string; text: string; isRemoved: boolean })[];
  /** Imports between two domains that cross-domain-calls.md does not list. */
  unregistered: { from: string; to: string; target: string; evidence: DocumentPlace }[];
  /** Rows of cross-domain-calls.md that name code which is not there. */
  stale: { name: string; evidence: DocumentPlace }[];
  coverage: {
    files: number;
    unmapped: string[];
    skipped: Skipped[];
    notChecked: string[];
    /** Files in no domain that use what changed, whose own users were not followed. */
    notFollowed: string[];
  };
  problems: Problem[];
  /** From the repository root. Absent when nothing changed, or it could not be written. */
  report?: string;
}
