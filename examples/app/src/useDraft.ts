import { useState } from 'react';

/** Text that the user has not sent yet. It outlasts a reload, and is `null` while there is none. */
export function useDraft(name: string) {
  const key = `draft/${name}`;
  const [draft, setDraft] = useState(() => sessionStorage.getItem(key));
  const change = (text: string | null) => {
    setDraft(text);
    if (text === null) sessionStorage.removeItem(key);
    else sessionStorage.setItem(key, text);
  };
  return [draft, change] as const;
}
