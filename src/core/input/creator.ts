/** What lets an action creator stand for its type, as Redux Toolkit's do. */
export interface Typed<Type extends string, Action> {
  type: Type;
  match(action: unknown): action is Action;
  toString(): Type;
}

export function withType<Create extends object>(create: Create, type: string): Create {
  return Object.assign(create, {
    type,
    match: (action: unknown) => (action as { type?: unknown } | undefined)?.type === type,
    toString: () => String(type),
  });
}

/** What `combineActions` puts between the types that it joins. */
export const COMBINED = '||';
