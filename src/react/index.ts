export { useRun } from './useRun.js';
export { useStatus } from './useStatus.js';
