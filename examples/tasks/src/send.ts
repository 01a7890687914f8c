/** A request that only makes sense at once, such as a sign-in. It does not go through the outbox. */
export async function send(method: string, url: string, body: object, token = '') {
  const headers = { 'Content-Type': 'application/json', Authorization: `Bearer ${token}` };
  const request = { method, headers, body: JSON.stringify(body), keepalive: true };
  const response = await fetch(url, request).catch(() => {
    throw new Error('The server cannot be reached.');
  });
  const data = await response.json();
  if (!response.ok) throw new Error(data.message);
  return data;
}
