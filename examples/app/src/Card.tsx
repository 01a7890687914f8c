import { useRef, type ReactNode } from 'react';
import type { FlowStatus } from 'redux-orchestra';

/** The build takes these from the panels' own files. */
declare const FLOW_SOURCES: Record<string, string>;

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
  /** The file whose flow the panel can show. */
  file?: string;
  status?: Pick<FlowStatus, 'phase'> & { error?: unknown };
  children: ReactNode;
}

/** The source opens over the page, since a panel is too narrow for whole lines. */
function Source({ file }: { file: string }) {
  const dialog = useRef<HTMLDialogElement>(null);
  return (
    <>
      <button className="link" onClick={() => dialog.current!.showModal()}>
        Show the flow
      </button>
      <dialog ref={dialog} aria-label={file}>
        <button onClick={() => dialog.current!.close()}>Close</button>
        <pre tabIndex={0}>
          <code>{`// ${file}\n${FLOW_SOURCES[file]}`}</code>
        </pre>
      </dialog>
    </>
  );
}

export function Card({ title, hint, file, status, children }: Props) {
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
      {file && <Source file={file} />}
    </section>
  );
}
