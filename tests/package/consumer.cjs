// Runs in an app that has installed the package. It prints what the flows gave.
const { applyMiddleware, createStore } = require('redux');
const reduxThunk = require('redux-thunk');

async function runFlows(middlewareFrom, buildersFrom, { promiseMiddleware }) {
  const { parallel, retry, timeout, latest, waitFor } = buildersFrom;
  const thunk = reduxThunk.thunk ?? reduxThunk.default;
  const { dispatch } = createStore(
    (state = 0) => state,
    applyMiddleware(thunk, middlewareFrom.orchestra, promiseMiddleware),
  );
  const results = await dispatch([
    { type: 'a' },
    [
      {
        types: ['START', 'SUCCESS', 'ERROR'],
        payload: [() => async () => 1, () => () => 2],
        concurrency: 1,
      },
      parallel({ three: retry(timeout(60_000, { type: 'b', payload: Promise.resolve(3) })) }),
    ],
  ]);
  const aborted = dispatch(latest('k', waitFor('never')));
  dispatch(latest('k', null));
  return [results, await aborted.catch((error) => error.name)];
}

async function main() {
  const cjs = [require('redux-orchestra'), require('redux-orchestra/requests')];
  const esm = [await import('redux-orchestra'), await import('redux-orchestra/requests')];
  const outcomes = {
    require: await runFlows(cjs[0], ...cjs),
    import: await runFlows(esm[0], ...esm),
    mixed: await runFlows(cjs[0], ...esm),
  };
  console.log(JSON.stringify(outcomes));
}

main();
