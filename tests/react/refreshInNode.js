import { JSDOM } from 'jsdom';

const { window } = new JSDOM();
Object.assign(globalThis, { window, document: window.document });
globalThis.navigator ??= window.navigator;
await import('./installRefresh.js');
const { editThreeTimes } = await import('./scenes.js');
console.log(await editThreeTimes());
