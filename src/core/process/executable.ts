export type Environment = Record<string, string | undefined>;

/** A program that was found, ready to start. */
export interface Executable {
  path: string;
  /** The caller's environment, with whatever the program needs to start added to PATH. */
  env: Environment;
}
