export { actionEffectMiddleware, type ActionEffect } from './actionEffectMiddleware.js';
export type { Contract } from './contracts.js';
export {
  createEffects,
  type EffectHandler,
  type EffectMap,
  type EffectsMiddleware,
  type EffectsOptions,
  type EffectStore,
} from './createEffects.js';
export {
  createRemotes,
  type Remote,
  type RemoteContext,
  type RemotesMiddleware,
  type RemotesOptions,
} from './createRemotes.js';
export { remoteActionMap } from './remoteActionMap.js';
