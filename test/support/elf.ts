import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { once } from '../../src/support/memo';
import { compareVersions } from '../../src/support/order';
import { smallest32BitProgram } from '../../src/doctor/x86-32';
import { MACHINES, realGlibcs } from '../../src/toolchains/real-glibcs';
import { output, SEED, tempFolder } from './workspace';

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

/** The names of the instructions in a file, outside the functions that `except` matches. */
export function instructionsOf(file, except = /^$/) {
  const listing = execFileSync('objdump', ['-d', '--no-show-raw-insn', file], { encoding: 'utf8', maxBuffer: 1 << 28 });
  const functions = listing.split('\n\n').filter((text) => !except.test(/<(.*)>:\n/.exec(text)?.[1] ?? '-'));
  return [...new Set(functions.flatMap((text) => text.match(/(?<=:\t)[a-z]\S*/g) ?? []))];
}

const CPUS = {
  aarch64: ['arm64', 'cortex-a53'],
  armv5: ['armel', 'arm926'],
  armv7: ['armhf', 'cortex-a9,neon=off'],
  'armv7-neon': ['armhf', 'cortex-a15'],
  'armv7-soft': ['armel', 'cortex-a9'],
  i686: ['i386', 'n270'],
  powerpc: ['powerpc', '603e'],
  // Debian's glibc uses the FPU, which this is the only e500 to have. test/slow has the e500v2.
  'powerpc-spe': ['powerpc', 'e500mc'],
  x86_64: ['amd64', 'qemu64'],
};

export const hasGlibc = (machine, version) => {
  const { part } = realGlibcs(machine).find((glibc) => glibc.version === version);
  return !part || existsSync(join(SEED, 'parts', part.key));
};

/** conda-forge's glibcs are there only where `make seed` found a conda client, which CI must have. */
export const testWithGlibc = (machine, version) => (process.env.CI || hasGlibc(machine, version) ? test : test.skip);

const roots = new Map();

/** The folder of a real glibc, from the seed store. */
export function glibcRoot(machine, version) {
  const { root = '/', part } = realGlibcs(machine).find((glibc) => glibc.version === version);
  if (!part) return root;
  const unpacked = join(SEED, 'parts', part.key, 'unpacked', 'files', root);
  if (existsSync(unpacked)) return unpacked;
  if (!roots.has(part.key)) {
    roots.set(part.key, tempFolder());
    output('tar', '-xf', join(SEED, 'parts', part.key, 'files.tar'), '-C', roots.get(part.key));
  }
  return join(roots.get(part.key), root);
}

const oldKernel = once(() => {
  const program = join(tempFolder(), 'old-kernel');
  output('gcc', join(__dirname, 'old-kernel.c'), '-o', program);
  return program;
});

/** Runs a program in an empty folder, on an emulated CPU of its ABI. With `kernel`, that has few system calls. */
export function runOn(
  { abi, glibc, root = glibcRoot(CPUS[abi][0], glibc), cpu = CPUS[abi][1], kernel },
  program,
  ...args
) {
  // The host's own cache would lead an x86 loader to the host's libraries.
  const path = root === '/' ? [] : ['-E', `LD_LIBRARY_PATH=${join(root, 'lib')}`];
  const command = ['-cpu', cpu, '-L', root, ...path, program, ...args];
  const qemu = MACHINES[CPUS[abi][0]].qemu;
  const [first, ...rest] = kernel ? [oldKernel(), qemu, '-r', kernel, ...command] : [qemu, ...command];
  return spawnSync(first, rest, { cwd: tempFolder(), encoding: 'utf8', timeout: 60_000 });
}

/** What a program prints, on the oldest of Debian's glibcs that has its symbols. */
export function emulate(abi, program, ...args) {
  const isRecent = readElf(program).glibcVersions.some((version) => compareVersions(version, '2.31') > 0);
  const { status, stdout, stderr } = runOn({ abi, glibc: isRecent ? '2.36' : '2.31' }, program, ...args);
  expect([status, status === 0 || stderr]).toEqual([0, true]);
  return stdout;
}
