// The React guide's examples, when a run fails or is aborted.
import assert from 'node:assert/strict';
import { act, Activity, Component, createElement as h, StrictMode } from 'react';
import { Provider } from 'react-redux';
import { cancelAll } from 'redux-orchestra';
import { useDom } from '../harness/dom.js';
import { captureConsole, createStore, deferred } from '../harness/store.js';
import { afterTest, flush, suite } from '../harness/suite.js';
import { importExample } from './blocks.js';

const test = suite('the React guide');

class Boundary extends Component {
  state = {};
  static getDerivedStateFromError = () => ({ hasCaught: true });
  render = () => (this.state.hasCaught ? 'Blank' : this.props.children);
}

async function setUp(heading) {
  useDom();
  const logged = captureConsole();
  const requests = [];
  const request = () => requests[requests.push(deferred()) - 1].promise;
  const { FormData } = globalThis;
  const globals = { api: { save: request }, fetchUser: () => request, fetchPosts: () => request };
  Object.assign(globalThis, globals, { FormData: globalThis.window.FormData });
  afterTest(() => {
    for (const name in globals) delete globalThis[name];
    globalThis.FormData = FormData;
  });
  const store = createStore();
  const page = globalThis.document.body.appendChild(globalThis.document.createElement('div'));
  const root = (await import('react-dom/client')).createRoot(page);
  const change = (work) => act(async () => (work(), flush()));
  const tree = (element, mode) =>
    h(StrictMode, null, h(Provider, { store }, h(Boundary, null, h(Activity, { mode }, element))));
  return {
    ...{ ...(await importExample('guides/react', heading)), store, page, requests, logged, change },
    render: (element, mode = 'visible') => change(() => root.render(tree(element, mode))),
  };
}

test('the first example shows two users side by side', async () => {
  const { User, render, change, requests, page } = await setUp('React');
  await render([1, 2].map((id) => h(User, { id, key: id })));
  await change(() => requests.forEach(({ resolve }) => resolve({ name: 'Ada' })));
  assert.equal(page.textContent, 'AdaAda');
});

const ENDS = {
  success: [({ requests }) => requests[0].resolve(['Hello']), 'Saved', 'Hello'],
  failure: [({ requests }) => requests[0].reject(new Error('500')), 'Not saved', 'Not loaded'],
  abort: [({ store }) => store.dispatch(cancelAll()), 'Not saved', 'Not loaded'],
};

for (const [name, [end, note, posts]] of Object.entries(ENDS)) {
  for (const [component, start, text] of [
    ['Rename', (page) => page.querySelector('form').requestSubmit(), ` ${note}`],
    ['ShowPosts', (page) => page.querySelector('button').click(), `Show${posts}`],
  ]) {
    test(`${component} keeps a ${name} from the error boundary, also when it is hidden meanwhile`, async () => {
      const scene = await setUp('Transitions, useActionState and use');
      const { render, change, page, logged } = scene;
      const element = h(scene[component]);
      await render(element);
      await change(() => start(page));
      await render(element, 'hidden');
      await render(element);
      await change(() => end(scene));
      assert.deepEqual([page.textContent, logged], [text, []]);
    });
  }
}

test("a run's unwrap() gives the same promise each time, so that use can take it", async () => {
  const run = createStore().dispatch([]);
  assert.equal(run.unwrap(), run.unwrap());
});

test.run();
