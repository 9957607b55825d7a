import { existsSync } from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import { modelName } from '../agents/chain';
import { ROLES } from '../agents/ids';
import { withFilesAt } from '../git/export-tree';
import { CONFIG_FILE, ECW_FILE } from '../store/paths';
import { readYaml } from '../store/yaml';
import { executeSettingsSchema, type ExecuteSettings } from './execute-settings';
import { fixSettingsSchema, type FixSettings } from './fix-settings';
import { reviewSettingsSchema, type ReviewSettings } from './review-settings';
import { runOptionsSchema, type RunOptions } from './run-options';
import { verifySettingsSchema, type VerifySettings } from './verify-settings';

export const configSchema = runOptionsSchema.extend({
  review: reviewSettingsSchema.optional(),
  execute: executeSettingsSchema.optional(),
  verify: verifySettingsSchema.optional(),
  fix: fixSettingsSchema.optional(),
  commitReports: z
    .boolean()
    .optional()
    .describe('Whether git sees new plans, sessions and reports. By default they ignore themselves.'),
});

// The rest of ecw.yml belongs to ECW, whose keys are not Plumbline's to judge.
const ecwSchema = z.object({
  models: z
    .object({ defaults: z.object(Object.fromEntries(ROLES.map((role) => [role, modelName.optional()]))).optional() })
    .optional(),
});

export interface Config {
  /** The first that says something wins. */
  team: RunOptions[];
  review: ReviewSettings;
  execute: ExecuteSettings;
  verify: VerifySettings;
  fix: FixSettings;
  commitReports: boolean;
  /** Those of the two files that exist. */
  files: string[];
}

/** The team's settings. Both files are optional. */
export async function readConfig(root: string): Promise<Config> {
  const [{ review = {}, execute = {}, verify = {}, fix = {}, commitReports = false, ...options }, ecw] =
    await Promise.all([
      readYaml(root, CONFIG_FILE, configSchema),
      readYaml(root, ECW_FILE, ecwSchema, { uniqueKeys: false }),
    ]);
  const roles = Object.fromEntries(ROLES.map((role) => [role, { model: ecw.models?.defaults?.[role] }]));
  return {
    team: [options, { roles }],
    review,
    execute,
    verify,
    fix,
    commitReports,
    files: [CONFIG_FILE, ECW_FILE].filter((file) => existsSync(path.join(root, file))),
  };
}

/** As a tree has them. A pull request must not choose the settings that it is reviewed with. */
export function readConfigAt(root: string, tree: string | undefined): Promise<Config> {
  return withFilesAt(root, tree, readConfig, [CONFIG_FILE, ECW_FILE]);
}
