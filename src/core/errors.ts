/** The user asked for something that cannot be done as asked. The command line exits 2. */
export class InputError extends Error {}

/** A file that could not be read, with the cause. The rest of the work goes on without it. */
export interface Problem {
  file: string;
  line?: number;
  message: string;
}

export class FileError extends InputError {
  constructor(
    readonly file: string,
    readonly reason: string,
    readonly line?: number,
  ) {
    super(`${file}${line === undefined ? '' : `:${line}`}: ${reason}`);
  }
}

export function messageOf(error: unknown): string {
  if (codeOf(error) === 'ENOSPC') return 'The disk is full.';
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function problemOf(file: string, error: unknown): Problem {
  if (!(error instanceof FileError)) return { file, message: messageOf(error) };
  const { line, reason } = error;
  return line === undefined ? { file, message: reason } : { file, line, message: `line ${line}: ${reason}` };
}
