import { task, type TaskContext } from 'redux-orchestra';

/** A request as a step. Aborting its flow closes the connection. */
export function request<T>(method: string, path: string, query = {}, body?: Blob) {
  const url = `/api/${path}?${new URLSearchParams(query)}`;
  const send = async ({ signal }: TaskContext) => {
    const response = await fetch(url, { method, body, signal });
    const data = await response.json();
    if (!response.ok) throw new Error(data.message);
    return data as T;
  };
  // A trace labels a task with its function's name.
  return task(Object.defineProperty(send, 'name', { value: `${method} ${path}` }));
}
