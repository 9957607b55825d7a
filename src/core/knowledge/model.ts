import type { Problem } from '../errors';
import type { EcwConfig } from './ecw-config';

/** Where something is written down. */
export interface DocumentPlace {
  file: string;
  line: number;
}

export const DOCUMENT_KINDS = ['index', 'business-rules', 'data-model'] as const;
export type DocumentKind = (typeof DOCUMENT_KINDS)[number];

/** Paths are from the repository root, with no slash at the end. */
export interface Domain extends DocumentPlace {
  id: string;
  name: string;
  keywords: string[];
  responsibilities: string;
  knowledgeRoot: string;
  codeRoots: string[];
  /** Those that the registry names, from the knowledge root. */
  documents: Partial<Record<DocumentKind, string>>;
}

/** Code that belongs to no one domain. */
export type Layer = 'shared' | 'infrastructure' | 'cross-cutting';
export type CodeOwner = { kind: 'domain'; id: string } | { kind: 'layer'; layer: Layer };

export interface Mapping extends DocumentPlace {
  /** A `root` matches from the start of a path, a `path` also after any slash, and a `name` a file's own name. */
  kind: 'root' | 'path' | 'name';
  pattern: string;
  owner: CodeOwner;
}

// In the tables a domain is its id. One that the registry does not know stays as it was written.

export interface DomainCall extends DocumentPlace {
  from: string;
  to: string;
  /** The class or file that calls, and what it calls. Both are empty for a row of the totals. */
  caller: string;
  callee: string;
  type: string;
  scenario: string;
}

export interface Topic extends DocumentPlace {
  name: string;
  publishers: string[];
  consumers: string[];
  /** The publishing classes and the listeners. */
  classes: string[];
  /** The system outside that sends or receives it, or ''. */
  external: string;
  action: string;
}

export interface SharedResource extends DocumentPlace {
  name: string;
  type: string;
  consumers: string[];
  methods: string;
  impact: string;
}

/** One point of contact with a system outside. */
export interface ExternalSystem extends DocumentPlace {
  system: string;
  direction: string;
  type: string;
  endpoint: string;
  domains: string[];
  scenario: string;
}

export interface EndToEndPath extends DocumentPlace {
  name: string;
  /** In the order in which the path passes them. */
  domains: string[];
  steps: string[];
}

/** A table is undefined when its file is missing. */
export interface Tables {
  calls?: DomainCall[];
  topics?: Topic[];
  sharedResources?: SharedResource[];
  externalSystems?: ExternalSystem[];
  paths?: EndToEndPath[];
}

export interface Knowledge extends Tables {
  config: EcwConfig;
  hasRegistry: boolean;
  domains: Domain[];
  mappings: Mapping[];
  problems: Problem[];
}
