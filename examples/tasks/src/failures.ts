// The mutations that have failed at once. The user's work stays here until they try again or drop it.
import { createSlice, isRejected, type PayloadAction } from '@reduxjs/toolkit';
import { api } from './api';

export interface Failure {
  requestId: string;
  endpoint: string;
  arg: unknown;
  error: unknown;
}

type Call = { type: string; endpointName: string; originalArgs: unknown };

export const failures = createSlice({
  name: 'failures',
  initialState: [] as Failure[],
  reducers: {
    dismissed: (all, { payload }: PayloadAction<string>) =>
      all.filter(({ requestId }) => requestId !== payload),
  },
  extraReducers: (builder) => {
    builder
      .addCase(api.util.resetApiState, () => [])
      .addMatcher(isRejected, (all, { meta, payload, error }) => {
        const { type, endpointName: endpoint, originalArgs: arg } = meta.arg as Call;
        if (type === 'mutation' && !meta.aborted)
          all.push({ requestId: meta.requestId, endpoint, arg, error: payload ?? error });
      });
  },
});
