export type Environment = Record<string, string | undefined>;

/** A program that was found, ready to start. */
export interface Executable {
  path: string;
  /** The caller's environment, with whatever the program needs to start added to PATH. */
  env: Environment;
}

/** For every program that Plumbline starts. */
export const CHILD_VARIABLES: Environment = {
  // Windows would otherwise look for a bare `node` in the repository first.
  NoDefaultCurrentDirectoryInExePath: '1',
  // VS Code sets this for its extensions. It breaks any test that starts Electron.
  ELECTRON_RUN_AS_NODE: undefined,
};
