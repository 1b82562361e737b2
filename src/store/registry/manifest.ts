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

/** Keeps a blob's own media type where the registry would not take it. */
const OWN_TYPE = 'org.synobuild.media-type';
export const IMAGE_TYPES = {
  config: 'application/vnd.oci.image.config.v1+json',
  layer: 'application/vnd.oci.image.layer.v1.tar+gzip',
};

/** With the media types of an image, which are the only ones that some registries take. */
export function disguised({ config, layers }: Manifest): Manifest {
  const as = (mediaType: string, one: Descriptor): Descriptor => ({
    ...one,
    mediaType,
    annotations: { ...one.annotations, [OWN_TYPE]: one.mediaType },
  });
  return { config: as(IMAGE_TYPES.config, config), layers: layers.map((layer) => as(IMAGE_TYPES.layer, layer)) };
}

function undisguised(descriptor: Descriptor): Descriptor {
  return { ...descriptor, mediaType: descriptor.annotations?.[OWN_TYPE] ?? descriptor.mediaType };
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
  return isDescriptor(config) && Array.isArray(layers) && layers.every(isDescriptor)
    ? { config: undisguised(config), layers: layers.map(undisguised) }
    : undefined;
}

export function encodeManifest(manifest: Manifest): Buffer {
  return Buffer.from(JSON.stringify({ schemaVersion: 2, mediaType: MANIFEST_TYPE, ...manifest }));
}
