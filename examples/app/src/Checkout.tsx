import { createAction, createSlice } from '@reduxjs/toolkit';
import { chain, createFlow, transaction, undoable } from 'redux-orchestra';
import { useRun, useStatus } from 'redux-orchestra/react';
import { Card } from './Card';
import { useAppSelector } from './hooks';
import { request } from './request';

const noted = createAction<string>('checkout/noted');

// #region flow
const hold = (what: string) =>
  chain(
    undoable(request<number>('POST', 'holds', { what }), (id) => [
      request('DELETE', 'holds', { id }),
      noted(`${what} released`),
    ]),
    () => noted(`${what} held`),
  );

const buy = createFlow('checkout/buy', () =>
  transaction([hold('Stock'), hold('Courier'), request('POST', 'payments'), noted('Paid')]),
);
// #endregion

export const checkout = createSlice({
  name: 'checkout',
  initialState: [] as string[],
  reducers: {},
  extraReducers: (builder) => {
    builder
      .addCase(buy.start, () => [])
      .addCase(noted, (notes, { payload }) => [...notes, payload]);
  },
});

export function Checkout() {
  const run = useRun();
  const notes = useAppSelector((state) => state.checkout);
  const status = useStatus(buy);
  const isBusy = status.phase === 'pending';
  return (
    <Card
      file="Checkout.tsx"
      title="Checkout"
      hint="If the payment fails, the holds are rolled back"
      status={status}
    >
      <div className="row">
        <button className="main" aria-disabled={isBusy} onClick={() => isBusy || run(buy())}>
          Buy
        </button>
        <ol>
          {notes.map((note) => (
            <li key={note}>{note}</li>
          ))}
        </ol>
      </div>
    </Card>
  );
}
