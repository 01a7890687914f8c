import { JSDOM } from 'jsdom';
import { afterTest } from './suite.js';

/** Gives React a document until the test ends. */
export function useDom() {
  const { window } = new JSDOM();
  const navigator = globalThis.navigator ? {} : { navigator: window.navigator };
  const globals = {
    ...navigator,
    window,
    document: window.document,
    IS_REACT_ACT_ENVIRONMENT: true,
  };
  Object.assign(globalThis, globals);
  afterTest(() => Object.keys(globals).forEach((name) => delete globalThis[name]));
}
