import { pinnedJest, pinnedVitest, withPytestAndGo } from '../../tools/pinned-runners';

export function setup() {
  pinnedVitest();
  pinnedJest();
  withPytestAndGo({});
}
