/**
 * Tells the package the types of your store, for every callback of every entry. `extra` is the one
 * that you give to `createOrchestra`.
 *
 * @example
 * declare module 'redux-orchestra' {
 *   interface Register { state: RootState; extra: typeof extra }
 * }
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- apps fill it
export interface Register {}

/** The state in `Register`, or `unknown`. */
export type RegisteredState = Register extends { state: infer State } ? State : unknown;

/** The `extra` in `Register`, or `unknown`. */
export type RegisteredExtra = Register extends { extra: infer Extra } ? Extra : unknown;

/** The `error` in `Register`, or `unknown`. It types the errors in named flows' actions and in a status. */
export type RegisteredError = Register extends { error: infer Error } ? Error : unknown;

/** What a callback gets that returns the next step. */
export interface ChainContext<State = RegisteredState> {
  getState: () => State;
}
