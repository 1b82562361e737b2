import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import type { Step } from '../plan/steps';
import type { RunOptions } from '../run/run-plan';
import type { RegistryAddress } from '../store/registry/address';
import type { Access } from '../store/registry/credentials';
import type { Descriptor } from '../store/registry/registry';

export const SECRET_FILE = 'synobuild';
const CIPHER = 'aes-256-gcm';
const [NONCE, TAG] = [12, 16];

type Rule = 'strict' | 'strictProjects' | 'retries' | 'timeoutSeconds' | 'timeouts' | 'limits' | 'projectLimits';

/** What jobs are to do. They get the plan itself, so their keys cannot differ from ours. */
export interface Order extends Pick<RunOptions, Rule> {
  shards: Step[][];
  /** By environment: the keys of its parts on demand that the registry has. */
  extraParts?: Record<string, string[]>;
}

/** What a job gets as a secret of the swarm. */
export interface Ticket {
  address: RegistryAddress;
  access: Access;
  order: Descriptor;
  key: string;
}

/** Steps hold the values of passed variables, which the registry must not learn. */
export function seal(order: Order): { bytes: Buffer; key: string } {
  const [key, nonce] = [randomBytes(32), randomBytes(NONCE)];
  const cipher = createCipheriv(CIPHER, key, nonce);
  const body = Buffer.concat([cipher.update(serialize(order)), cipher.final()]);
  return { bytes: Buffer.concat([nonce, cipher.getAuthTag(), body]), key: key.toString('hex') };
}

export function unseal(bytes: Buffer, key: string): Order {
  const decipher = createDecipheriv(CIPHER, Buffer.from(key, 'hex'), bytes.subarray(0, NONCE));
  decipher.setAuthTag(bytes.subarray(NONCE, NONCE + TAG));
  return deserialize(Buffer.concat([decipher.update(bytes.subarray(NONCE + TAG)), decipher.final()])) as Order;
}
