import type { ReactNode } from 'react';
import type { FlowStatus } from 'redux-orchestra';

const WORDS = {
  idle: '',
  pending: 'Working…',
  success: 'Done',
  error: 'Failed',
  aborted: 'Cancelled',
};

interface Props {
  title: string;
  hint: string;
  status?: FlowStatus;
  children: ReactNode;
}

export function Card({ title, hint, status, children }: Props) {
  const error = status?.error as { message: string } | undefined;
  return (
    <section aria-label={title}>
      <div>
        <h2>{title}</h2>
        <p className="hint">{hint}</p>
      </div>
      {children}
      {status && (
        <p role="status" className={status.phase}>
          {WORDS[status.phase]}
          {error && `: ${error.message}`}
        </p>
      )}
    </section>
  );
}
