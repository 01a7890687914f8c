// Web Locks and BroadcastChannel for stores that stand for tabs. tests/browser uses the real ones.

export function createBrowser() {
  const lines = new Map();
  const channels = new Set();
  let messages = 0;
  let tabs = 0;

  function grantNext(name) {
    const [first] = lines.get(name);
    if (!first) return lines.delete(name);
    if (first.isHeld) return;
    first.isHeld = true;
    first.tab.whenAwake(() =>
      Promise.resolve({ name })
        .then(first.callback)
        .finally(() => leave(name, first))
        .then(first.resolve, first.reject),
    );
  }
  function leave(name, request) {
    if (!lines.get(name)?.includes(request)) return;
    lines.set(
      name,
      lines.get(name).filter((other) => other !== request),
    );
    grantNext(name);
  }

  function createTab() {
    const page = new EventTarget();
    const tab = { page, document: new EventTarget(), isDead: false, isFrozen: false };
    /** What has come while the tab was frozen or silent. With `isBusy`, it hears nothing but calls. */
    const unread = (tab.unread = []);
    tab.clientId = `tab ${++tabs}`;
    tab.whenAwake = (code) => (tab.isSilent ? unread.push(code) : code());
    const query = () => {
      const held = [...lines].map(([name, [first]]) => ({ name, clientId: first.tab.clientId }));
      return new Promise((resolve) => tab.isDead || tab.whenAwake(() => resolve({ held })));
    };
    const request = (name, { ifAvailable, signal, steal }, callback) =>
      new Promise((resolve, reject) => {
        if (tab.isDead) return;
        if (ifAvailable && lines.has(name)) return tab.whenAwake(() => resolve(callback(null)));
        const entry = { tab, callback, resolve, reject };
        signal?.addEventListener('abort', () => {
          if (entry.isHeld) return;
          leave(name, entry);
          reject(signal.reason);
        });
        const line = lines.get(name) ?? [];
        const robbed = steal && line[0];
        if (robbed && !robbed.tab.isDead)
          robbed.tab.whenAwake(() => robbed.reject(new DOMException('', 'AbortError')));
        lines.set(name, steal ? [entry, ...line.slice(1)] : [...line, entry]);
        grantNext(name);
      });
    class Channel {
      constructor(name) {
        channels.add(Object.assign(this, { name, tab }));
      }
      postMessage(data) {
        // The tabs do not always hear in the same order, so each may be first in line for some locks.
        for (const other of messages++ % 2 ? channels : [...channels].reverse()) {
          if (tab.isDead || other === this || other.name !== this.name) continue;
          const deliver = () =>
            channels.has(other) &&
            !other.tab.isDead &&
            other.onmessage?.({ data: structuredClone(data) });
          const isPutOff = () => other.tab.isFrozen || (other.tab.isBusy && data.kind !== 'call');
          setImmediate(() =>
            isPutOff() ? other.tab.unread.push(deliver) : other.tab.whenAwake(deliver),
          );
        }
      }
      close() {
        channels.delete(this);
      }
    }
    tab.globals = {
      navigator: { locks: { request, query } },
      BroadcastChannel: Channel,
      window: page,
      document: tab.document,
    };
    tab.fire = (type) =>
      withGlobals(tab.globals, () =>
        (/^(freeze|resume)$/.test(type) ? tab.document : page).dispatchEvent(new Event(type)),
      );
    tab.freeze = () => {
      tab.fire('freeze');
      tab.isFrozen = true;
    };
    tab.resume = () => {
      tab.isFrozen = tab.isBusy = false;
      tab.fire('resume');
      for (const deliver of unread.splice(0)) deliver();
    };
    /** With no event, the tab stops hearing of messages and locks. Its timers run, as they do first when it wakes. */
    tab.fallSilent = () => (tab.isSilent = true);
    tab.wake = () => {
      tab.isSilent = false;
      for (const deliver of unread.splice(0)) deliver();
    };
    tab.kill = () => {
      tab.isDead = true;
      for (const [name, line] of [...lines]) {
        for (const entry of line.filter((one) => one.tab === tab).reverse()) leave(name, entry);
      }
    };
    return tab;
  }
  return { createTab, lockCount: () => lines.size, channelCount: () => channels.size };
}

/** Runs synchronous code with other globals. An opening takes them when it is made. */
export function withGlobals(globals, code) {
  const before = Object.keys(globals).map((name) => [
    name,
    Object.getOwnPropertyDescriptor(globalThis, name),
  ]);
  for (const [name, value] of Object.entries(globals)) {
    Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
  }
  try {
    return code();
  } finally {
    for (const [name, descriptor] of before) {
      if (descriptor) Object.defineProperty(globalThis, name, descriptor);
      else delete globalThis[name];
    }
  }
}
