import which from 'which';
import { requirePrograms } from './cache';

/** Chromium without its own user interface, which tests have no use for. */
const HEADLESS_SHELL = 'chromium-headless-shell';

/** The browser that shows code-server to tests. A whole Chromium serves where the shell cannot be installed. */
export function installBrowser(): string {
  const whole = which.sync('chromium', { nothrow: true });
  try {
    requirePrograms([HEADLESS_SHELL]);
  } catch (error) {
    if (whole) return whole;
    throw error;
  }
  return which.sync(HEADLESS_SHELL);
}
