import { count } from '../text/format';
import type { Session } from './sessions';

export function describeTasks({ tasks }: Session): string {
  return tasks.length
    ? `${tasks.filter(({ status }) => status === 'completed').length} of ${count(tasks.length, 'task')} done`
    : '';
}
