import { cpSync, existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { smallest32BitProgram } from '../../src/doctor/x86-32';
import { output, tempFolder } from './workspace';

/** It is for no CPU, so that every kernel refuses it. */
export function writeUnrunnableBash(root) {
  mkdirSync(join(root, 'bin'));
  writeFileSync(join(root, 'bin/bash'), smallest32BitProgram().fill(0, 18, 20), { mode: 0o755 });
}

/** What readelf says of a file. */
export function readElf(file) {
  const text = output('readelf', '-W', '-h', '-l', '-A', '-V', '-d', file);
  const field = (name) => new RegExp(`^\\s*${name}:\\s*(.*)`, 'm').exec(text)?.[1];
  return {
    text,
    machine: field('Machine'),
    bits: Number(field('Class').slice(3)),
    endian: /(\w+) endian/.exec(field('Data'))[1],
    loader: /interpreter: (.*)\]/.exec(text)?.[1],
    glibcVersions: [...text.matchAll(/Name: GLIBC_([\d.]+)/g)].map((match) => match[1]),
  };
}

const EMULATORS = {
  aarch64: ['qemu-aarch64', '/usr/aarch64-linux-gnu', 'cortex-a53'],
  armv5: ['qemu-arm', '/usr/arm-linux-gnueabi', 'arm926'],
  armv7: ['qemu-arm', '/usr/arm-linux-gnueabihf', 'cortex-a9'],
  'armv7-soft': ['qemu-arm', '/usr/arm-linux-gnueabi', 'cortex-a9'],
  i686: ['qemu-i386', '/usr/i686-linux-gnu', 'n270'],
  // Debian's glibc uses the FPU, which this is the only e500 to have.
  'powerpc-spe': ['qemu-ppc', '/usr/powerpc-linux-gnu', 'e500mc'],
  x86_64: ['qemu-x86_64', '/', 'qemu64'],
};

/** Runs a program on an emulated CPU of its ABI, with Debian's glibc. */
export function emulate(abi, program, ...args) {
  const [qemu, libraries, cpu] = EMULATORS[abi];
  const { loader } = readElf(program);
  let root = libraries;
  if (!existsSync(join(root, loader))) {
    // glibc before 2.16 gave the hard-float loader the soft-float one's name.
    root = tempFolder();
    cpSync(join(libraries, 'lib'), join(root, 'lib'), { recursive: true });
    symlinkSync('ld-linux-armhf.so.3', join(root, loader));
  }
  return output(qemu, '-cpu', cpu, '-L', root, '-E', `LD_LIBRARY_PATH=${join(root, 'lib')}`, program, ...args);
}
