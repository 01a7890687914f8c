import { predict } from './predict.js';

const MAX_ORDERS = 200_000;

class Difference extends Error {}
const difference = new Difference();

/** Plays the model, with `picks` at the choices that they name and the first option elsewhere. */
function tryOrder(scenario, lines, picks) {
  const choices = [];
  const written = [];
  const choose = (count) => picks.get(choices.push({ count, line: written.length }) - 1) ?? 0;
  const write = (line) => {
    if (line !== lines[written.push(line) - 1]) throw difference;
  };
  try {
    predict(scenario, choose, write);
    return { isSame: true };
  } catch (error) {
    if (error !== difference) throw error;
    return { picks, choices, written };
  }
}

/**
 * Looks for an order of the model's late jobs that gives exactly the product's lines. It tries first
 * what differs least from the order that has come furthest. If there is none, it gives that one's lines.
 */
export function findDifference(scenario, lines, maxOrders = MAX_ORDERS) {
  const open = [];
  let best;
  let next = new Map();
  for (let tries = 0; next && tries < maxOrders; tries++) {
    const { isSame, picks, choices, written } = tryOrder(scenario, lines, next);
    if (isSame) return undefined;
    if (!best || written.length > best.length) best = written;
    for (let at = Math.max(-1, ...picks.keys()) + 1; at < choices.length; at++) {
      const { count, line } = choices[at];
      const cost = picks.size - 4 * written.length + Math.log2(written.length - line) / 2;
      for (let pick = 1; pick < count; pick++) push(open, { cost, picks, at, pick });
    }
    const taken = pop(open);
    next = taken && new Map([...taken.picks, [taken.at, taken.pick]]);
  }
  return best;
}

// The candidates are kept in buckets by cost, since there can be hundreds of thousands.
function push(buckets, candidate) {
  const cost = Math.round(candidate.cost * 2);
  let bucket = buckets.find((one) => one.cost === cost);
  if (!bucket) buckets.push((bucket = { cost, candidates: [] }));
  bucket.candidates.push(candidate);
}

function pop(buckets) {
  buckets.sort((a, b) => b.cost - a.cost);
  const candidate = buckets.at(-1)?.candidates.pop();
  if (!buckets.at(-1)?.candidates.length) buckets.pop();
  return candidate;
}
