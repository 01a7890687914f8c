import { createAction, createSlice } from '@reduxjs/toolkit';
import { abortOn, createFlow, parallel, type Progress } from 'redux-orchestra';
import { useRun, useStatus } from 'redux-orchestra/react';
import { Card } from './Card';
import { useAppDispatch, useAppSelector } from './hooks';
import { request } from './request';

const PHOTOS = Array.from(
  { length: 9 },
  (_, index) => new File([new Uint8Array(20_000)], `photo-${index + 1}.jpg`),
);

const progressed = createAction<Progress>('upload/progressed');
const cancelled = createAction('upload/cancelled');

// #region flow
const uploadAll = createFlow('upload/all', (files: File[]) => {
  const steps = files.map((file) => request('POST', 'photos', { name: file.name }, { body: file }));
  return abortOn(cancelled, parallel(steps, { concurrency: 3, onProgress: progressed }));
});
// #endregion

export const upload = createSlice({
  name: 'upload',
  initialState: 0,
  reducers: {},
  extraReducers: (builder) => {
    builder.addCase(uploadAll.start, () => 0).addCase(progressed, (_, { payload }) => payload.done);
  },
});

export function Upload() {
  const run = useRun();
  const dispatch = useAppDispatch();
  const done = useAppSelector((state) => state.upload);
  const status = useStatus(uploadAll);
  const isBusy = status.phase === 'pending';
  return (
    <Card file="Upload.tsx" title="Bulk upload" hint="Nine photos, three at a time" status={status}>
      <div className="row">
        <button
          className="main"
          aria-disabled={isBusy}
          onClick={() => isBusy || run(uploadAll(PHOTOS))}
        >
          Upload
        </button>
        <button aria-disabled={!isBusy} onClick={() => dispatch(cancelled())}>
          Cancel
        </button>
        <progress aria-label="Photos uploaded" value={done} max={PHOTOS.length} />
        {done} of {PHOTOS.length}
      </div>
    </Card>
  );
}
