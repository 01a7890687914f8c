// The effects that this entry yields. They are plain objects, and the same in every redux-saga 1.
// They are not imported, since Node cannot load `redux-saga/effects` of 1.0 and 1.1 as native ESM.
import type { StrictEffect } from 'redux-saga/effects';

const effect = (type: string, payload: object | string): StrictEffect =>
  ({ '@@redux-saga/IO': true, combinator: false, type, payload }) as unknown as StrictEffect;

export const call = (fn: () => unknown): StrictEffect =>
  effect('CALL', { context: null, fn, args: [] });

export const fork = (fn: () => unknown): StrictEffect =>
  effect('FORK', { context: null, fn, args: [] });

export const join = (task: object): StrictEffect => effect('JOIN', task);

export const cancel = (task?: object): StrictEffect =>
  effect('CANCEL', task ?? '@@redux-saga/SELF_CANCELLATION');

export const cancelled = (): StrictEffect => effect('CANCELLED', {});

/** Without a channel, it puts to the store. */
export const put = (action: unknown, channel?: { put(action: unknown): void }): StrictEffect =>
  effect('PUT', { channel, action });
