// Small tests that tell what kind of value something is.
import type { UnknownAction } from '../types/steps.js';

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

export function ignore(): void {}

export type Awaitable<T> = T | PromiseLike<T>;

export type Fields = Record<string, unknown>;

/** Whether a value can be an action's type. Redux 4 takes symbols and numbers too. */
export function isType(value: unknown): value is string {
  return typeof value === 'string' || typeof value === 'symbol' || typeof value === 'number';
}

/** The action type that a value is or, for an action creator, stands for. */
export function typeOf(value: unknown): string | undefined {
  if (typeof value === 'function') {
    value = (value as { type?: unknown }).type ?? (hasOwn(value, 'toString') && value.toString());
  }
  return isType(value) ? value : undefined;
}

/** Whether a dispatched value is meant for the reducer. */
export function isAction(value: unknown): value is UnknownAction {
  return typeof value === 'object' && (value as Fields | null)?.type !== undefined;
}

export function hasOwn(object: object, key: PropertyKey): boolean {
  return Object.prototype.hasOwnProperty.call(object, key);
}

/** The entries of a `Map`, or of an object whose keys may be symbols. */
export function entriesOf(map: object): [unknown, unknown][] {
  if (map instanceof Map) return Array.from(map);
  return Reflect.ownKeys(map)
    .filter((key) => Object.prototype.propertyIsEnumerable.call(map, key))
    .map((key) => [key, (map as Record<PropertyKey, unknown>)[key]]);
}

/** An object literal, of this realm or another. */
export function isPlainObject(value: unknown): value is Fields {
  if (typeof value !== 'object' || !value) return false;
  const prototype = Object.getPrototypeOf(value);
  return !prototype || !Object.getPrototypeOf(prototype);
}

/** Tells a step from whatever else a function that is called for its effect may return. */
export function isStep(value: unknown): boolean {
  return (
    typeof value === 'function' ||
    Array.isArray(value) ||
    (isPlainObject(value) && ('type' in value || 'types' in value))
  );
}

/** Whether a step is a thunk that could have dispatched anything. */
export function takesDispatch(step: unknown): boolean {
  return typeof step === 'function' && step.length > 0;
}

/** A promise of this realm, and of no subclass, whose `then` might do anything. */
export function isNativePromise(value: unknown): value is Promise<unknown> {
  const promise = value as Promise<unknown> | undefined;
  return promise?.then === Promise.prototype.then && promise.constructor === Promise;
}
