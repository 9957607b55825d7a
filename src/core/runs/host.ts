import type { Machine } from '../agents/setup';
import type { RunRecord, StepRecord } from './record';

export type RunEvent =
  | { type: 'record'; record: RunRecord }
  | { type: 'step'; step: StepRecord }
  | { type: 'activity'; step: string; text: string }
  | { type: 'note'; text: string }
  | { type: 'warning'; text: string };

export interface Question {
  message: string;
  /** Shown to the user before they answer. */
  file?: { name: string; content: string };
  /** A single choice is a confirmation. */
  choices: { label: string; description?: string }[];
}

/** A question to which the choices are only suggestions. */
export interface OpenQuestion extends Question {
  detail?: string;
  /** Such as `1 of 3`. */
  position?: string;
}

/** The editor or the terminal, as a run sees it. */
export interface Host extends Machine {
  signal: AbortSignal;
  onEvent(event: RunEvent): void;
  /** A run that starts others as its stages. No call of theirs starts once it has halted, so its budget holds for all. */
  parent?: { id: string; branch?: string; halted(): string | undefined };
  /** The index of the choice, or undefined for none. Absent when nobody is there to ask. */
  ask?(question: Question): Promise<number | undefined>;
  /** A choice's label or the user's own words; undefined when they skip it. */
  inquire?(inquiry: OpenQuestion): Promise<string | undefined>;
}

/** Also calls `begun`, once, when the run has a record. */
export function whenBegun(host: Host, begun: (record: RunRecord) => void): Host {
  let hasBegun = false;
  const onEvent = (event: RunEvent): void => {
    host.onEvent(event);
    if (event.type !== 'record' || hasBegun) return;
    hasBegun = true;
    begun(event.record);
  };
  return { ...host, onEvent };
}
