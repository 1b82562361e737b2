import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const REPOSITORY = join(import.meta.dirname, '..', '..');
// Variables such as NODE_EXTRA_CA_CERTS slow every start of Node, and would flatter the ratios.
export const ENV = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NODE_')));
export const BARE_NODE = { command: [process.execPath, '-e', '0'], env: ENV };

export const synobuild = (...args) => [process.execPath, join(REPOSITORY, 'bin', 'synobuild'), ...args];

/** Runs a command, which must succeed. */
export function timed({ command: [program, ...args], prepare, ...options }) {
  prepare?.();
  const started = performance.now();
  const result = spawnSync(program, args, { encoding: 'utf8', maxBuffer: Infinity, ...options });
  const seconds = (performance.now() - started) / 1000;
  if (result.status !== 0) throw new Error(`${program} ${args.join(' ')} failed:\n${result.error ?? result.stderr}`);
  return { seconds, ...result };
}

/** The median seconds of each job. They take turns, so that a busy moment of the machine hits all alike. */
export function medians(jobs, rounds) {
  const times = jobs.map(() => []);
  for (let round = 0; round < rounds; round++) jobs.forEach((job, index) => times[index].push(timed(job).seconds));
  return times.map((list) => list.sort((a, b) => a - b)[Math.floor(rounds / 2)]);
}

export function writeFiles(root, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
}

/** Projects p0, p1 and so on. `needsOf` gives the numbers that one needs. */
export function generateWorkspace(root, count, needsOf, files = {}) {
  for (let index = 0; index < count; index++) {
    const needs = needsOf(index).map((need) => `p${need}\n`);
    const depends = `[BuildDependent]\n${needs.join('')}\n[default]\nall="7.2"\n`;
    writeFiles(join(root, 'source', `p${index}`, 'SynoBuildConf'), { depends, ...files });
  }
  return root;
}

export function report(name, seconds, against, baseline, target) {
  const ratio = seconds / baseline;
  const verdict = target === undefined ? '' : `${target}${ratio <= target ? '' : ', MISSED'}`;
  console.log(
    `| ${name} | ${seconds.toFixed(3)} s | ${against}: ${baseline.toFixed(3)} s | ${ratio.toPrecision(3)} | ${verdict} |`,
  );
}
