import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import { configSchema } from '../src/core/config/config';
import { PROJECT } from './cache';

/** Lets an editor complete and check `.workflow/plumbline.yml`. */
export function writeConfigSchema(): void {
  const schema = { title: 'Plumbline team settings', ...z.toJSONSchema(configSchema, { target: 'draft-7' }) };
  mkdirSync(path.join(PROJECT, 'dist'), { recursive: true });
  writeFileSync(path.join(PROJECT, 'dist/plumbline.schema.json'), JSON.stringify(schema, undefined, 2));
}
