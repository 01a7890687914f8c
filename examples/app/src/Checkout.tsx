import { createAction, createSlice } from '@reduxjs/toolkit';
import { createFlow, transaction, undoable } from 'redux-orchestra';
import { useRun, useStatus } from 'redux-orchestra/react';
import { Card } from './Card';
import { useAppSelector } from './hooks';
import { request } from './request';

const noted = createAction<string>('checkout/noted');

// #region flow
const hold = (what: string) =>
  undoable(request<number>('POST', 'holds', { what }), (id) => [
    request('DELETE', 'holds', { id }),
    noted(`${what} released`),
  ]);

// The last write needs an undo too. A sign-out may abort the flow when the server has charged.
const pay = undoable(request<number>('POST', 'payments'), (id) => [
  request('DELETE', 'payments', { id }),
  noted('Refunded'),
]);

const buy = createFlow('checkout/buy', () =>
  transaction([
    hold('Stock'),
    noted('Stock held'),
    hold('Courier'),
    noted('Courier held'),
    pay,
    noted('Paid'),
  ]),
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
