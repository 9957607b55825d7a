import path from 'node:path';

const EXTENSIONS = {
  JavaScript: 'js jsx mjs cjs ts tsx mts cts vue svelte astro',
  Python: 'py pyi pyx',
  Go: 'go',
  Rust: 'rs',
  Java: 'java kt scala groovy',
  Ruby: 'rb erb',
  PHP: 'php',
  Elixir: 'ex exs heex',
  '.NET': 'cs fs vb razor',
  'C or C++': 'c h cc cpp hpp',
  Swift: 'swift',
  Dart: 'dart',
};

/** Languages that share their test runners count as one. */
export type Language = keyof typeof EXTENSIONS;

const PROGRAMS: [RegExp, Language][] = [
  [/^(npm|pnpm|yarn|bun|npx|vitest|jest|mocha)$/, 'JavaScript'],
  [/^(pytest|uv|poetry|pipenv|tox)$/, 'Python'],
  [/^go$/, 'Go'],
  [/^cargo$/, 'Rust'],
  [/^(mvnw?|gradlew?)$/, 'Java'],
];

/** Undefined for a file that is not code. */
export function languageOf(file: string): Language | undefined {
  const extension = path.extname(file).slice(1).toLowerCase();
  return (Object.keys(EXTENSIONS) as Language[]).find((language) =>
    EXTENSIONS[language].split(' ').includes(extension),
  );
}

/** Undefined for a program, such as make, that may test anything. */
export function languageTestedBy(program: string): Language | undefined {
  return PROGRAMS.find(([name]) => name.test(path.basename(program)))?.[1];
}
