import { setMaxListeners } from 'node:events';

/** Aborts when any of these does. Every running job may listen to it, without Node's warning of a leak. */
export function anySignal(...signals: AbortSignal[]): AbortSignal {
  const signal = AbortSignal.any(signals);
  setMaxListeners(0, signal);
  return signal;
}
