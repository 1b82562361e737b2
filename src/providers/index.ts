import { cmake } from './cmake';
import { downloads } from './downloads';
import { go } from './go';
import { libraries } from './libraries';
import { meson } from './meson';
import type { Provider } from './provider';
import { rust } from './rust';
import { tools } from './tools';

/** Their parts are stacked in this order. `init` takes the first that fits, so those that may drive another come first. */
// prettier-ignore
export const PROVIDERS: Provider[] = [
  tools,
  libraries,
  downloads,
  meson,
  cmake,
  rust,
  go,
];
