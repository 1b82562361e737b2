import { fieldsOf, parseObject } from './answers';

export const MANIFEST_TYPE = 'application/vnd.oci.image.manifest.v1+json';

export interface Descriptor {
  mediaType: string;
  digest: string;
  size: number;
  annotations?: Record<string, string>;
}

export interface Manifest {
  config: Descriptor;
  layers: Descriptor[];
}

function isDescriptor(value: unknown): value is Descriptor {
  const { mediaType, digest, size, annotations } = fieldsOf(value);
  return (
    [mediaType, digest, ...Object.values(fieldsOf(annotations))].every((text) => typeof text === 'string') &&
    Number.isSafeInteger(size) &&
    Number(size) >= 0
  );
}

/** Nothing if it is not an OCI image manifest, by its own word or by its Content-Type. */
export function parseManifest(bytes: Buffer, contentType = MANIFEST_TYPE): Manifest | undefined {
  const { schemaVersion, mediaType = MANIFEST_TYPE, config, layers } = parseObject(bytes);
  const servedAs = contentType.replace(/\s*;.*/, '').toLowerCase();
  if (schemaVersion !== 2 || mediaType !== MANIFEST_TYPE || servedAs !== MANIFEST_TYPE) return undefined;
  return isDescriptor(config) && Array.isArray(layers) && layers.every(isDescriptor) ? { config, layers } : undefined;
}

export function encodeManifest(manifest: Manifest): Buffer {
  return Buffer.from(JSON.stringify({ schemaVersion: 2, mediaType: MANIFEST_TYPE, ...manifest }));
}
