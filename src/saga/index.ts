export { createSagaStep, type SagaStep } from './createSagaStep.js';
export { runFlow } from './runFlow.js';
