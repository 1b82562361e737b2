import type { Target } from '../catalog/target';
import type { Runner } from '../runner/runner';
import type { Layer } from '../store/layer';
import type { Store } from '../store/store';

export type ToolchainName = 'open' | 'synology';

export type DeployEvent =
  | { type: 'deploy-started'; part: string }
  | { type: 'deploy-progress'; part: string; text: string }
  | { type: 'deploy-finished'; part: string; seconds: number };

export interface DeployContext {
  store: Store;
  runner(): Promise<Runner>;
  offline: boolean;
  signal: AbortSignal;
  emit(event: DeployEvent): void;
}

/** The read-only root in which one target's steps run. */
export interface Environment {
  toolchain: ToolchainName;
  target: Target;
  /** The store keys of its layers, lowest first. They are known before anything is deployed. */
  parts: string[];
  /** Makes the parts that the store lacks. */
  deploy(context: DeployContext): Promise<Layer[]>;
}
