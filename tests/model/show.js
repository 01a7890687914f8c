/** A result or an error as text, so that the model's and the product's can be compared. */
export function show(value) {
  if (typeof value !== 'object' || !value) return String(value);
  if (Array.isArray(value)) return `[${Array.from(value, show)}]`;
  if (value.type) return value.type;
  if (value.name === 'AbortError') return `AbortError(${show(value.cause)})`;
  if (value.name === 'RollbackError') {
    return `RollbackError(${show(value.cause)}, ${show(value.errors ?? value.undos.map(({ error }) => error))})`;
  }
  return value.name ?? `{${Object.entries(value).map(([key, part]) => `${key}: ${show(part)}`)}}`;
}
