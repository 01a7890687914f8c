import { useRef, useState } from 'react';
import { discardJobs } from 'redux-orchestra/durable';
import { useAppDispatch, useAppSelector } from './hooks';
import { send } from './send';
import { saveSession } from './session';

function SignIn({ user }: { user: string }) {
  const dispatch = useAppDispatch();
  const [error, setError] = useState('');
  const signIn = () =>
    send('POST', 'api/session', { user }).then(
      (session) => dispatch(saveSession(session)),
      ({ message }) => setError(message),
    );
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
  const hasFailures = useAppSelector((state) => state.failures.length > 0);
  const question = useRef<HTMLDialogElement>(null);

  async function signOut({ discard }: { discard: boolean }) {
    try {
      if (discard) await dispatch(discardJobs());
    } catch {
      return alert('The changes could not be discarded, so you are still signed in.');
    }
    // Offline the server cannot be told. The token is forgotten all the same.
    send('DELETE', 'api/session', {}, token).catch(() => {});
    dispatch(saveSession({}));
    globalThis.caches?.delete('photos');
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
        <p>
          If you keep them, they are sent when you next sign in on this device.
          {hasFailures && ' Those that the server has refused at once cannot be kept.'}
        </p>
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
