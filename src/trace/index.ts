export { createTrace, type Trace, type TraceOptions } from './createTrace.js';
export type { Span } from './recorder.js';
