import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import type * as V8 from 'node:v8';
import { Script } from 'node:vm';

/** Keeps a script's bytecode in `file` for the next process. Compiling is a quarter of the time that a hook takes. */
export function compileOnce(source: string, file: string): Script {
  // V8 would take the bytecode of any script of the same length, so the file starts with the text that it was made from.
  const text = Buffer.from(source);
  const saved = quietly(() => readFileSync(file));
  if (saved?.subarray(0, text.length).equals(text)) {
    const script = new Script(source, { cachedData: saved.subarray(text.length) });
    if (script.cachedDataRejected === false) return script;
  }
  const script = compileWhole(source);
  quietly(() => {
    const draft = `${file}.${process.pid}.tmp`;
    writeFileSync(draft, Buffer.concat([text, script.createCachedData()]), { flush: true });
    renameSync(draft, file);
  });
  return script;
}

/** Otherwise a function is compiled only when it is called, and is missing from the bytecode. */
function compileWhole(source: string): Script {
  const { setFlagsFromString } = module.require('node:v8') as typeof V8;
  // Electron may have frozen the flags, and changing one then ends the process.
  const setFlag = process.versions.electron ? () => undefined : setFlagsFromString;
  setFlag('--no-lazy');
  // Its own name keeps V8 from reusing what it compiled for bytecode that it rejected.
  const script = new Script(source, { filename: 'whole' });
  setFlag('--lazy');
  return script;
}

function quietly<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
