type JoinWords<S extends string> =
  S extends `${infer Head}${'_' | '-' | '.' | ':' | ' '}${infer Rest}`
    ? Head extends ''
      ? JoinWords<Rest>
      : `${Head}${Capitalize<JoinWords<Rest>>}`
    : S;

type CamelPart<S extends string> = S extends `${string}${'_' | '-' | '.' | ':' | ' '}${string}`
  ? JoinWords<Lowercase<S>>
  : S extends Uppercase<S>
    ? Lowercase<S>
    : Uncapitalize<S>;

export type CamelCase<S extends string> = S extends `${infer Head}/${infer Rest}`
  ? `${CamelPart<Head>}/${CamelCase<Rest>}`
  : CamelPart<S>;

function camelPart(part: string): string {
  const isCamel = !/[\s_.:-]/.test(part) && /[a-z][A-Z]|[A-Z][a-z]/.test(part);
  return (isCamel ? part.replace(/[A-Z]/g, ' $&') : part)
    .toLowerCase()
    .split(/[\W_]+/)
    .filter(Boolean)
    .map((word, index) => (index ? word[0].toUpperCase() + word.slice(1) : word))
    .join('');
}

/** The name of a type's creator: `ADD_TODO` gives `addTodo`. Slashes stay. */
export const camelCase = (type: string): string => type.split('/').map(camelPart).join('/');
