/** For the CLIs that take no file of instructions. Its first word keeps it from passing for a flag or a command. */
export function openingPrompt(brief: string, prompt: string): string {
  return `First read your brief, the file "${brief}". ${prompt}`;
}
