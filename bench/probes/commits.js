// Reports how often React commits for a flow of 10 plain actions.
import { JSDOM } from 'jsdom';
import { action, expectCount, times } from '../work.js';

const { window } = new JSDOM();
Object.assign(globalThis, { window, document: window.document });
const { createElement, useLayoutEffect } = await import('react');
const { createRoot } = await import('react-dom/client');
const { Provider, useSelector } = await import('react-redux');
const { store } = await import(`../contenders/${process.argv[2]}.js`);

let commits = 0;
function Count() {
  useLayoutEffect(() => void commits++);
  return useSelector((count) => count);
}
const settle = () => new Promise((resolve) => setTimeout(resolve, 200));

const node = window.document.createElement('div');
createRoot(node).render(createElement(Provider, { store }, createElement(Count)));
await settle();
commits = 0;
await store.dispatch(times(10, action));
await settle();
expectCount(Number(node.textContent), 10);
process.send(commits);
