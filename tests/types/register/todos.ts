import { createSlice } from '@reduxjs/toolkit';
import { chain, createFlow, task, when } from 'redux-orchestra';

export const loadTodos = createFlow('todos/load', () =>
  when(
    (state) => !state.todos.length,
    chain(
      task(({ extra, getState }) => extra.getTodos(getState().user.id)),
      (todos, { getState }) => task(() => [...getState().todos, ...todos]),
    ),
  ),
);

export const todos = createSlice({
  name: 'todos',
  initialState: [] as string[],
  reducers: {},
  extraReducers: (builder) => {
    builder.addCase(loadTodos.success, (state, { payload }) => payload ?? state);
  },
});
