// Plays random scenarios on the last release and on today's build, and prints those that differ.
// `node tests/model/besideRelease.js <count> <seed>` needs `git` and a build.
import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { buildRelease } from '../harness/release.js';
import { node } from '../harness/run.js';
import { scenario } from './scenario.js';

const [count = '20000', seed = '1', role] = process.argv.slice(2);
const scenarios = fc.sample(scenario, { numRuns: Number(count), seed: Number(seed) });

async function printLines() {
  const { play } = await import('./play.js');
  Error.stackTraceLimit = 0;
  console.error = console.warn = () => {};
  for (const one of scenarios) console.log(JSON.stringify((await play(one)).lines));
}

async function linesOf(name, folder) {
  const config = `.tmp/tsconfig.${name}.json`;
  const paths = { 'redux-orchestra': [`${folder}/dist/esm/index.js`] };
  writeFileSync(config, JSON.stringify({ compilerOptions: { paths }, include: ['../tests'] }));
  const args = ['--import', 'tsx', import.meta.filename, count, seed, 'player'];
  const env = { ...process.env, TSX_TSCONFIG_PATH: config };
  return (await node(args, { env, maxBuffer: 5e8 }))
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

async function compare() {
  const release = await buildRelease();
  const [before, now] = await Promise.all([
    linesOf('release', release),
    linesOf('today', process.cwd()),
  ]);
  const isContext = (line) => line.endsWith("has another's context");
  const totals = { same: 0, 'same but for the async context': 0, different: 0 };
  scenarios.forEach((one, index) => {
    const rest = before[index].filter((line) => !isContext(line));
    const isSame = `${rest}` === `${now[index]}`;
    if (!isSame)
      console.log(JSON.stringify({ index, scenario: one, release: rest, today: now[index] }));
    if (isSame && rest.length < before[index].length) totals['same but for the async context']++;
    else totals[isSame ? 'same' : 'different']++;
  });
  console.log(totals);
}

await (role ? printLines() : compare());
