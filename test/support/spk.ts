import { createWriteStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { writeTar } from '../../src/archive/tar';
import { REPOSITORY, tempFolder } from './workspace';

const icon = (side) => readFileSync(join(REPOSITORY, 'src/scaffold/templates', 'common', 'icons', `${side}.png`));
export const script = (text) => `#!/bin/sh\n${text}\n`;

/** A value is a file's content, a header, or undefined to leave the file out. */
export async function tarOf(files) {
  const members = Object.entries(files).flatMap(([name, value]) => {
    if (value === undefined) return [];
    return typeof value === 'string' || Buffer.isBuffer(value)
      ? { header: { name, mode: 0o755 }, body: Buffer.from(value) }
      : { header: { name, ...value } };
  });
  const file = join(tempFolder(), 'test.spk');
  await writeTar(members, createWriteStream(file));
  return file;
}

/** A package with no findings, for DSM 7.0 or for the version named, but for the changes. */
export async function makeSpk({
  dsm = '7.0',
  info = {},
  payload = { readme: 'text' },
  compress = gzipSync,
  ...files
} = {}) {
  const minimum = dsm < '6.1' ? { firmware: `${dsm}-4458` } : { os_min_ver: `${dsm}-40000` };
  const keys = {
    package: 'app',
    version: '1.0-1',
    arch: 'noarch',
    maintainer: 'Us',
    description: 'It',
    ...minimum,
    ...info,
  };
  const scripts = ['inst', 'uninst', 'upgrade'].flatMap((name) => [`pre${name}`, `post${name}`]);
  return tarOf({
    INFO: Object.entries(keys)
      .map(([key, value]) => (value === undefined ? '' : `${key}="${value}"\n`))
      .join(''),
    'PACKAGE_ICON.PNG': icon(dsm < '7' ? 72 : 64),
    'PACKAGE_ICON_256.PNG': icon(256),
    'conf/privilege': dsm < '7' ? undefined : '{"defaults":{"run-as":"package"}}',
    'package.tgz': compress(readFileSync(await tarOf(payload))),
    ...Object.fromEntries(scripts.map((name) => [`scripts/${name}`, script('exit 0')])),
    'scripts/start-stop-status': readFileSync(
      join(REPOSITORY, 'src/scaffold/templates/common/spk/scripts/start-stop-status'),
    ),
    ...files,
  });
}
