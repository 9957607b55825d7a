import { readProjectContext, readingContext } from '../runs/project-context';
import type { Run } from '../runs/run';

export async function contextFor(run: Run, files: string[]): Promise<string> {
  const project = await readProjectContext(run.root, files);
  for (const warning of project.warnings) run.progress.warn(warning);
  return readingContext(project.text);
}
