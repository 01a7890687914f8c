export { type FlowRun, useFlow } from './useFlow.js';
export { useRun } from './useRun.js';
export { useStatus } from './useStatus.js';
