export { createOffline } from './createOffline.js';
export { idempotencyKeyOf } from './idempotencyKey.js';

export type { Kind, Offline, OfflineOptions, Refused, RowStatus } from './types.js';
