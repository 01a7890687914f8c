type PageEventName = 'online' | 'storage' | 'pagehide' | 'pageshow' | 'freeze' | 'resume';

/**
 * Listens for an event of the page, and gives the function that stops that. A server has no page,
 * React Native's has no events, and a worker has no document.
 */
export function onPageEvent(type: PageEventName, listener: () => void): () => void {
  const isOfDocument = type === 'freeze' || type === 'resume';
  const target: Partial<EventTarget> | undefined = isOfDocument
    ? globalThis.document
    : (globalThis.window ?? globalThis);
  target?.addEventListener?.(type, listener);
  return () => target?.removeEventListener?.(type, listener);
}
