// Web Locks and BroadcastChannel for stores that stand for tabs. tests/browser uses the real ones.

export function createBrowser() {
  const lines = new Map();
  const channels = new Set();
  let messages = 0;

  function grantNext(name) {
    const [first] = lines.get(name);
    if (!first) return lines.delete(name);
    if (first.isHeld) return;
    first.isHeld = true;
    Promise.resolve({ name })
      .then(first.callback)
      .finally(() => leave(name, first))
      .then(first.resolve, first.reject);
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
    /** The messages that came while the tab was frozen. */
    const unread = (tab.unread = []);
    const request = (name, { ifAvailable, signal }, callback) =>
      new Promise((resolve, reject) => {
        if (tab.isDead) return;
        if (ifAvailable && lines.has(name)) return resolve(callback(null));
        const entry = { tab, callback, resolve, reject };
        signal?.addEventListener('abort', () => {
          if (entry.isHeld) return;
          leave(name, entry);
          reject(signal.reason);
        });
        lines.set(name, [...(lines.get(name) ?? []), entry]);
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
          setImmediate(() => (other.tab.isFrozen ? other.tab.unread.push(deliver) : deliver()));
        }
      }
      close() {
        channels.delete(this);
      }
    }
    tab.globals = {
      navigator: { locks: { request } },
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
      tab.isFrozen = false;
      tab.fire('resume');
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
