interface Spoken {
  outputLanguage?: string;
}

export function isChinese({ outputLanguage = '' }: Spoken): boolean {
  return /^(zh\b|zh_|cn$|chinese)|中文/i.test(outputLanguage);
}

/** A sentence for prompts, or '' when the project names no language. */
export function languageInstruction({ outputLanguage }: Spoken): string {
  if (!outputLanguage) return '';
  return `Write all prose in this language: ${outputLanguage}. Keep field names, fixed values, ids, paths and quoted code as they are.`;
}

export type Say = (english: string, chinese: string) => string;

/** Chooses between the two languages in which reports are written. */
export function sayIn(config: Spoken): Say {
  return isChinese(config) ? (_, chinese) => chinese : (english) => english;
}
