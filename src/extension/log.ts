import { window, type LogOutputChannel } from 'vscode';

let channel: LogOutputChannel | undefined;

export function log(): LogOutputChannel {
  return (channel ??= window.createOutputChannel('Plumbline', { log: true }));
}
