import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Provider } from 'react-redux';
import { SignInPage } from './Account';
import { App } from './App';
import { useAppSelector } from './hooks';
import { store } from './store';
import { applyOfflineSwitch, Toolbar } from './Toolbar';

navigator.serviceWorker?.register('worker.js');
applyOfflineSwitch();

// The second click of a double click would hit whatever has slid under the pointer.
addEventListener(
  'click',
  (event) => {
    if (event.detail < 2 || !(event.target as Element).closest('button, label')) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);

// A write that has failed at once is only in this page's memory.
addEventListener('beforeunload', (event) => {
  if (store.getState().failures.length) event.preventDefault();
});

function Page() {
  const { user } = useAppSelector((state) => state.session);
  return user ? <App key={user} /> : <SignInPage />;
}

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <Provider store={store}>
      <Toolbar />
      <Page />
    </Provider>
  </StrictMode>,
);
