import { createWriteStream, mkdirSync, symlinkSync } from 'node:fs';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import tar from 'tar-stream';
import { reportMemory, REPOSITORY, timed, withPeakMemory } from './measure.mjs';
import { Ours } from './workloads.mjs';

/** As has been reported of a root of DSM 7.2. */
const [FILES, DEVICES, BYTES] = [177_000, 18_000, 7e9];

async function writeFiller(file) {
  const pack = tar.pack();
  const xz = spawn('xz', ['-0', '--threads=0'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const written = Promise.all([
    pipeline(pack, xz.stdin),
    pipeline(xz.stdout, createWriteStream(file)),
    once(xz, 'close'),
  ]);
  const add = (header, body) => new Promise((resolve) => pack.entry(header, body, resolve));
  const [small, large] = [Buffer.alloc(Math.round((BYTES - 1e9) / FILES)), Buffer.alloc(1e9)];
  for (let index = 0; index < FILES; index++)
    await add({ name: `usr/share/filler/d${index % 15_000}/f${index}` }, small);
  for (let index = 0; index < DEVICES; index++) await add({ name: `dev/d${index}`, type: 'character-device' }, '');
  await add({ name: 'usr/share/filler/large' }, large);
  pack.finalize();
  await written;
}

export default async function benchmarkLargeRoot(folder) {
  const tarballs = join(folder, 'tarballs');
  mkdirSync(tarballs);
  for (const name of ['base_env-7.2.txz', 'ds.avoton-7.2.env.txz'])
    symlinkSync(join(REPOSITORY, '.cache', 'stand-ins', name), join(tarballs, name));
  await writeFiller(join(tarballs, 'ds.avoton-7.2.dev.txz'));
  const deploy = new Ours(folder).job(
    'env',
    'deploy',
    '--runner',
    'local',
    '-v',
    '7.2',
    '-p',
    'avoton',
    '-t',
    tarballs,
  );
  const result = timed(withPeakMemory(deploy));
  reportMemory(`Our memory to deploy a 7 GB root, which takes ${Math.round(result.seconds)} s`, result);
}
