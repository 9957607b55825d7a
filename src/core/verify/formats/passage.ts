import type { Block } from './blocks';

/** Some words of a text, and what a reader made of them. */
export interface Passage {
  /** The blocks that it accounts for. The first gives its line. */
  blocks: Block[];
  text: string;
  /** The author's own, such as `FR-2`. */
  id?: string;
  /** Only its place or its wording suggests that it is a requirement. */
  isGuessed?: boolean;
  /** Present when it is not a requirement. */
  whyLeftOut?: string;
}

/** The passages that a format defines. Undefined for a text that is not in that format. */
export type FormatReader = (blocks: Block[], name: string) => Passage[] | undefined;
