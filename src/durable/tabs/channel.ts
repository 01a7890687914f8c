// Talks to the owner's other tabs. Where there can be none, it does nothing.
//
// There are two `BroadcastChannel`s, since a tab of release 0.4 expects the ids of changed jobs on
// the first, and all else on the second.

export class Channel<Message> {
  private open = new Map<string, BroadcastChannel>();

  constructor(
    private Native: typeof BroadcastChannel | undefined,
    private prefix: string,
  ) {}

  listen(onChange: (jobIds: string[]) => void, onMessage: (message: Message) => void): void {
    this.listenOn(this.prefix, onChange);
    this.listenOn(`${this.prefix}messages`, onMessage);
  }

  /** Makes the other tabs read these jobs again. */
  postChange(jobs: { id: string }[]): void {
    const ids = [];
    for (const { id } of jobs) ids.push(id);
    if (ids.length) this.postOn(this.prefix, ids);
  }

  post(message: Message): void {
    this.postOn(`${this.prefix}messages`, message);
  }

  close(): void {
    this.open.forEach((channel) => channel.close());
    this.open.clear();
  }

  private listenOn<Data>(name: string, hear: (data: Data) => void): void {
    if (!this.Native) return;
    const channel = new this.Native(name);
    channel.onmessage = ({ data }) => hear(data);
    this.open.set(name, channel);
  }

  /** It works after `close` too, since a page that is being left may still store a job. */
  private postOn(name: string, data: unknown): void {
    if (!this.Native) return;
    const channel = this.open.get(name) ?? new this.Native(name);
    channel.postMessage(data);
    if (!this.open.has(name)) channel.close();
  }
}
