import { measureSpeed } from './speed.js';
import { workloads } from './work.js';

const chosen = process.argv.slice(2);
for (const name of chosen.length ? chosen : Object.keys(workloads)) {
  const { title, medians, against, ratio, low, high, target } = await measureSpeed(name);
  const times = Object.entries(medians).map(([who, time]) => `${who} ${time.toFixed(0)} ns`);
  const spread = `${low.toFixed(2)} to ${high.toFixed(2)}`;
  console.log(
    `${title}: ${ratio.toFixed(2)} × ${against} (${spread}), target ${target}; ${times.join(', ')}`,
  );
}
