import { task } from 'redux-orchestra';

/** A request as a step. Aborting its flow closes the connection. */
export function request<T>(method: string, path: string, query = {}, init?: RequestInit) {
  const url = `/api/${path}?${new URLSearchParams(query)}`;
  return task(`${method} ${path}`, async ({ signal }) => {
    const response = await fetch(url, { ...init, method, signal });
    const data = await response.json();
    // The outbox reads the status, to tell an outage from a refusal.
    if (!response.ok) throw Object.assign(new Error(data.message), { status: response.status });
    return data as T;
  });
}
