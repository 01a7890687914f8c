// Reports the bytes that a pending promise keeps for each race that it has lost.
import { orchestra, race, task } from 'redux-orchestra';
import { createCounterStore, heap } from '../work.js';

const COUNT = 100_000;
const store = createCounterStore(orchestra);
const forever = new Promise(() => {});
const winner = async () => 1;

const raceOnce = {
  task: () => store.dispatch(race([task(() => forever), winner])),
  call: () => store.dispatch(race([task(({ call }) => call(() => forever)), winner])),
  hand: () => Promise.race([forever, winner()]),
}[process.argv[2]];

await raceOnce();
const before = heap();
for (let index = 0; index < COUNT; index++) await raceOnce();
process.send((heap() - before) / COUNT);
