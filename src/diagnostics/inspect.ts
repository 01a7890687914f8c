// Puts the printing of bugs and the warnings into a store.
import { isAction } from '../core/input/values.js';
import { Status } from '../core/kernel/outcome.js';
import type { Scope } from '../core/plan/scope.js';
import { stateOf, type StateKey } from '../core/plan/state.js';
import type { Runtime } from '../core/redux/runtime.js';
import { frameOfScope, type Frame } from '../core/runtime/frame.js';
import { failsWith, followFailures } from '../monitor/failures.js';
import { monitorOf, pathTo, type Inspector, type StepMonitor } from '../monitor/stepMonitor.js';
import { Bugs } from './bugs.js';
import { noteCompleted, noteNextStep, noteValue } from './missedFailures.js';
import { ACTIVITY } from './ownUnmount.js';
import { isProduction } from './print.js';
import { checkThunkResult, DISPATCHED } from './warnings.js';

const BUGS: StateKey<Bugs> = 'bugs';

function createInspector(monitor: StepMonitor): Inspector {
  const { store } = monitor;
  const bugs = stateOf(store.root, BUGS, () => new Bugs(store));
  const passed = stateOf(store.root, DISPATCHED, () => new WeakSet());
  followFailures(monitor, bugs);

  const activity = stateOf(store.root, ACTIVITY, () => ({ last: undefined }));
  const send = store.send.bind(store);
  let sender: Frame | undefined;
  store.send = (frame, action) => {
    const outer = sender;
    activity.last = sender = frame;
    try {
      return send(frame, action);
    } finally {
      sender = outer;
    }
  };

  return {
    onAction(action) {
      if (!isAction(action)) return;
      passed.add(action);
      activity.last = sender;
    },
    onThrow(step, error) {
      if (isAction(step)) bugs.thrownOnAction.add(error);
    },
    onLeaf: ({ frame }) => noteNextStep(frame),
    onOpen(frame, step) {
      activity.last = frame;
      bugs.decide(frame.parent!);
      if (step && !frame.link.isShielded) noteNextStep(frame.parent!);
    },
    onResult(leaf, result, isLate) {
      checkThunkResult(store, leaf.step, result, isLate, passed);
      if (isLate) noteValue(leaf, result);
    },
    onLateRejection: ({ frame, name }, error) => bugs.onTooLate(error, [...pathTo(frame), name]),
    onComplete(frame) {
      bugs.decide(frame);
      noteCompleted(frame);
    },
  };
}

/** Gives a store its inspector, once however many of our middlewares it has. */
export function inspect(store: Runtime): void {
  if (isProduction()) return;
  const monitor = monitorOf(store);
  monitor.inspector ??= monitor.add(createInspector(monitor));
}

/** A task. Once it has been aborted this is only its path, which a pending promise may well keep. */
interface Place {
  task: Frame | string[];
}

function printIfLate(promise: Promise<unknown>, bugs: Bugs, place: Place): void {
  promise.catch((error) => {
    const { task } = place;
    if (Array.isArray(task)) bugs.onTooLate(error, task);
    else if (task.status && !failsWith(task, error)) bugs.onTooLate(error, pathTo(task));
  });
}

/** Prints a bug that a task's promise rejects with after the task has stopped. */
export function printLateBug(scope: Scope, promise: Promise<unknown>): void {
  const bugs = stateOf(scope, BUGS);
  if (!bugs) return;
  const frame = frameOfScope(scope);
  const place: Place = { task: frame };
  scope.defer((_, status) => status === Status.Aborted && (place.task = pathTo(frame)));
  printIfLate(promise, bugs, place);
}
