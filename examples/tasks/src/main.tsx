import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Provider } from 'react-redux';
import { SignInPage } from './Account';
import { App } from './App';
import { openOutbox, store } from './sync/store';
import { applyOfflineSwitch, Toolbar } from './Toolbar';

navigator.serviceWorker?.register('worker.js');
applyOfflineSwitch();

const { user } = store.getState().session;
if (user) store.dispatch(openOutbox(user));

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <Provider store={store}>
      <Toolbar />
      {user ? <App /> : <SignInPage />}
    </Provider>
  </StrictMode>,
);
