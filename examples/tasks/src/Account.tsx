import { useRef, useState } from 'react';
import { cancelAll } from 'redux-orchestra';
import { discardJobs } from 'redux-orchestra/durable';
import { useAppDispatch, useAppSelector } from './hooks';
import { send } from './send';
import { setSession } from './sync/store';

function SignIn({ user }: { user: string }) {
  const [error, setError] = useState('');
  const signIn = () =>
    send('POST', 'api/session', { user }).then(setSession, ({ message }) => setError(message));
  return (
    <div>
      <button className="main" onClick={signIn}>
        Sign in as {user}
      </button>
      {error && <p role="alert">{error}</p>}
    </div>
  );
}

export function SignInPage() {
  return (
    <main className="welcome">
      <h1>Tasks</h1>
      <p>A shared task list that works without a network. Both users see the same projects.</p>
      <SignIn user="User 1" />
      <SignIn user="User 2" />
    </main>
  );
}

export function SessionEnded({ user }: { user: string }) {
  return (
    <section className="notice" aria-label="Session">
      <p>Your session has ended. Your changes stay on this device until you sign in again.</p>
      <SignIn user={user} />
    </section>
  );
}

export function SignOut({ unsent }: { unsent: number }) {
  const dispatch = useAppDispatch();
  const { token } = useAppSelector((state) => state.session);
  const question = useRef<HTMLDialogElement>(null);

  async function signOut({ discard }: { discard: boolean }) {
    await dispatch([discard && discardJobs(), cancelAll()]);
    // Offline the server cannot be told. The token is forgotten all the same.
    send('DELETE', 'api/session', {}, token).catch(() => {});
    await globalThis.caches?.delete('tasks');
    localStorage.removeItem('saved');
    setSession({});
  }
  return (
    <>
      <button
        onClick={() => (unsent ? question.current!.showModal() : signOut({ discard: false }))}
      >
        Sign out
      </button>
      <dialog ref={question} aria-labelledby="question">
        <h2 id="question">Sign out with unsent changes?</h2>
        <p>If you keep them, they are sent when you next sign in on this device.</p>
        <div className="buttons">
          <button className="main" onClick={() => question.current!.close()}>
            Stay signed in
          </button>
          <button onClick={() => signOut({ discard: false })}>Keep them and sign out</button>
          <button className="danger" onClick={() => signOut({ discard: true })}>
            Discard them and sign out
          </button>
        </div>
      </dialog>
    </>
  );
}
