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
  const isSignedIn = useAppSelector((state) => state.session);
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
      {isSignedIn ? (
        <main>
          <Places />
          <Dashboard />
          <Search />
          <Upload />
          <Checkout />
          <Live />
          <Outbox />
        </main>
      ) : (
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

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <Provider store={store}>
      <Page />
      <Timeline />
    </Provider>
  </StrictMode>,
);
