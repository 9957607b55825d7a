export interface Host<Outgoing, Memory> {
  postMessage(message: Outgoing): void;
  getState(): Memory | undefined;
  setState(memory: Memory): void;
}

declare function acquireVsCodeApi<Outgoing, Memory>(): Host<Outgoing, Memory>;

export function connect<Incoming, Outgoing, Memory>(receive: (message: Incoming) => void): Host<Outgoing, Memory> {
  window.addEventListener('message', (event: MessageEvent<Incoming>) => receive(event.data));
  return acquireVsCodeApi();
}
