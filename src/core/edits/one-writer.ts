import { refuseIfBusy } from '../runs/lifecycle';

/** Two agents must not edit the working tree at once. */
export async function refuseIfEditing(root: string): Promise<void> {
  for (const workflow of ['fix', 'execute', 'verify']) await refuseIfBusy(root, workflow);
}
