interface Host<Outgoing, Memory> {
  postMessage(message: Outgoing): void;
  getState(): Memory | undefined;
  setState(memory: Memory): void;
}

declare function acquireVsCodeApi(): Host<unknown, unknown>;

const host = acquireVsCodeApi();

export function connect<Incoming, Outgoing, Memory>(receive: (message: Incoming) => void): Host<Outgoing, Memory> {
  window.addEventListener('message', (event: MessageEvent<Incoming>) => receive(event.data));
  return host as Host<Outgoing, Memory>;
}

/** Every panel understands this message. */
export function openFile(file: string, line?: number): void {
  host.postMessage({ type: 'file', file, line });
}
