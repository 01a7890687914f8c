import { builders } from './builders.js';
import { keyed } from './keyed.js';
import { finish } from './machine.js';
import { HORIZON } from './scenario.js';
import { show } from './show.js';
import { transactions } from './transactions.js';
import { World } from './world.js';

const all = { ...builders, ...keyed, ...transactions };

function runLateJobs(world) {
  for (;;) {
    for (const asker of world.askers) {
      if (asker.willLook || asker.outcome || !asker.hasNews()) continue;
      asker.willLook = true;
      world.late(2, () => ((asker.willLook = false), asker.outcome ? [] : asker.look(true)));
    }
    const jobs = world.lateJobs.sort((a, b) => a.due - b.due);
    if (!jobs.length) return;
    const [{ due, job }] = jobs.splice(jobs.length > 1 ? world.choose(jobs.length) : 0, 1);
    world.hops = Math.max(world.hops, due);
    perform(job);
  }
}

function perform(job) {
  const result = job();
  if (result?.next) finish(result);
}

/** Plays a scenario in the model, and writes its lines as `play` does for the product. */
export function predict(scenario, choose, write) {
  const world = new World({ scenario, builders: all, choose, write });
  for (const event of scenario.events) {
    world.after(event.time, () => {
      try {
        world.happen(event);
      } catch (error) {
        if (error !== 'the reducer threw') throw error;
      }
    });
  }
  for (;;) {
    const [next] = world.timers.sort((a, b) => a.time - b.time);
    if (!next || next.time > HORIZON) break;
    world.timers.shift();
    world.now = next.time;
    perform(next.job);
    runLateJobs(world);
  }
  for (const { time, outcome } of world.handles) {
    const kind = outcome?.kind === 'ok' ? 'gave' : 'threw';
    write(outcome ? `at ${time} the run ${kind} ${show(outcome.value)}` : 'the run waits');
  }
  write(`${world.timers.length} timers are left`);
}
