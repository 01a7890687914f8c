import { configureStore } from '@reduxjs/toolkit';
import { useDispatch } from 'react-redux';
import { createOrchestra, statusReducer } from 'redux-orchestra';
import { outboxReducer } from 'redux-orchestra/durable';
import { todos } from './todos.js';

const extra = { getTodos: async (id: number) => [`${id}`] };

export const store = configureStore({
  reducer: {
    todos: todos.reducer,
    user: () => ({ id: 1 }),
    orchestra: statusReducer,
    outbox: outboxReducer,
    isOnline: () => true,
    isSessionOver: () => false,
  },
  middleware: (get) => get().prepend(createOrchestra({ extra })),
});

export type RootState = ReturnType<typeof store.getState>;
export const useAppDispatch = useDispatch.withTypes<typeof store.dispatch>();

declare module 'redux-orchestra' {
  interface Register {
    state: RootState;
    extra: typeof extra;
    error: { message: string };
  }
}
