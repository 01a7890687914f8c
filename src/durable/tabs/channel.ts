/** A `BroadcastChannel` to the owner's other tabs. Where there can be none, it does nothing. */
export class Channel<Message> {
  private Native: typeof BroadcastChannel | undefined;
  private open: BroadcastChannel | undefined;

  constructor(
    private name: string,
    mayBeOtherTabs: boolean,
    hear: (message: Message) => void,
  ) {
    this.Native =
      mayBeOtherTabs && typeof BroadcastChannel !== 'undefined' ? BroadcastChannel : undefined;
    this.open = this.Native && new this.Native(name);
    if (this.open) this.open.onmessage = ({ data }) => hear(data);
  }

  /** It works after `close` too, since a page that is being left may still store a job. */
  post(message: Message): void {
    const channel = this.open ?? (this.Native && new this.Native(this.name));
    channel?.postMessage(message);
    if (!this.open) channel?.close();
  }

  close(): void {
    this.open?.close();
    this.open = undefined;
  }
}
