import { createSlice, type PayloadAction } from '@reduxjs/toolkit';
import { chain, createFlow, latest } from 'redux-orchestra';
import { useRun, useStatus } from 'redux-orchestra/react';
import { Card } from './Card';
import { useAppSelector } from './hooks';
import { request } from './request';

export const places = createSlice({
  name: 'places',
  initialState: { state: '', cities: [] as string[], city: '' },
  reducers: {
    stateChosen: (_, { payload }: PayloadAction<string>) => ({
      state: payload,
      cities: [],
      city: '',
    }),
    citiesLoaded: (slice, { payload }: PayloadAction<string[]>) => ({ ...slice, cities: payload }),
    cityChosen: (slice, { payload }: PayloadAction<string>) => ({ ...slice, city: payload }),
  },
});
const { stateChosen, citiesLoaded, cityChosen } = places.actions;

// #region flow
const chooseState = createFlow('places/choose', (state: string) => [
  stateChosen(state),
  chain(latest('cities', request<string[]>('GET', 'cities', { state })), (cities) => [
    citiesLoaded(cities),
    cityChosen(cities[0]),
  ]),
]);
// #endregion

export function Places() {
  const run = useRun();
  const { state, cities, city } = useAppSelector((state) => state.places);
  return (
    <Card
      file="Places.tsx"
      title="Dependent pickers"
      hint="A state, then its cities, then a city"
      status={useStatus(chooseState)}
    >
      <div className="row">
        <label>
          State
          <select value={state} onChange={(event) => run(chooseState(event.target.value))}>
            <option value="" disabled>
              Choose
            </option>
            {['California', 'Oregon', 'Texas'].map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </label>
        <label>
          City
          <select
            value={city}
            disabled={!city}
            onChange={(event) => run(cityChosen(event.target.value))}
          >
            {cities.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </label>
      </div>
    </Card>
  );
}
