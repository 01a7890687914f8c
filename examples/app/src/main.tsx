import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Provider } from 'react-redux';
import { Checkout } from './Checkout';
import { Dashboard } from './Dashboard';
import { useAppDispatch, useAppSelector } from './hooks';
import { Live } from './Live';
import { Outbox } from './Outbox';
import { Places } from './Places';
import { Search } from './Search';
import { signInClicked, signOutClicked } from './session';
import { store } from './store';
import { Switches } from './Switches';
import { Timeline } from './Timeline';
import { Upload } from './Upload';

function Page() {
  const dispatch = useAppDispatch();
  const session = useAppSelector((state) => state.session);
  const isSignedIn = session === 'signedIn';
  return (
    <div className="page">
      <header>
        <div>
          <h1>redux-orchestra</h1>
          <p>Write down async Redux work as steps, and await, cancel or undo it.</p>
          <nav className="row">
            <a href="/README.md">Docs</a>
            <a href="/tasks/">The offline task list</a>
          </nav>
        </div>
        <div className="row">
          <Switches />
          {isSignedIn && <button onClick={() => dispatch(signOutClicked())}>Sign out</button>}
        </div>
      </header>
      {isSignedIn && (
        <main>
          <Places />
          <Dashboard />
          <Search />
          <Upload />
          <Checkout />
          <Live />
          <Outbox />
        </main>
      )}
      {session === 'signingOut' && (
        <main className="signedOut">
          <h2 role="status">Signing out…</h2>
          <p>Work that was under way is being undone.</p>
        </main>
      )}
      {session === 'signedOut' && (
        <main className="signedOut">
          <h2>You are signed out</h2>
          <p>All work has stopped. Unsent writes wait on this device until you sign in.</p>
          <button className="main" onClick={() => dispatch(signInClicked())}>
            Sign in
          </button>
        </main>
      )}
    </div>
  );
}

// The second click of a double click would repeat fast work, or hit the next row's button.
function ignoreRepeat(event: MouseEvent) {
  if (event.detail < 2 || !(event.target as Element).closest('button')) return;
  event.preventDefault();
  event.stopPropagation();
}
addEventListener('click', ignoreRepeat, { capture: true });

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <Provider store={store}>
      <Page />
      <Timeline />
    </Provider>
  </StrictMode>,
);
