import { inject } from 'vitest';

/** Under `npm run test:slow`, which takes the cases that `npm test` leaves out. */
export const isSlowRun = Boolean(inject('isSlowRun'));
