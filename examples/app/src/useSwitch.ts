import { useState } from 'react';

interface Switches {
  latency: number;
  failure: boolean;
  off: boolean;
  feedDown: boolean;
}

// The server keeps its switches, so they outlast a reload.
const switches: Switches = await (await fetch('/api/switches')).json();

/** One switch of the API server. Setting it is no flow, so that it stays out of the timeline. */
export function useSwitch<Name extends keyof Switches>(name: Name) {
  const [value, setValue] = useState(switches[name]);
  const change = (next: Switches[Name]) => {
    setValue((switches[name] = next));
    return fetch('/api/switches', { method: 'PUT', body: JSON.stringify({ [name]: next }) });
  };
  return [value, change] as const;
}
