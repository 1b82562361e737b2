import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync, cpSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { BARE_NODE, median, medians, megabytes, report, reportFigure, REPOSITORY, run, timed } from './measure.mjs';
import { Ours } from './workloads.mjs';

const [PACKAGES, CLIENTS, SECONDS] = [2000, 50, 5];
const LANGUAGES = ['enu', 'ger', 'fre', 'jpn'];
const TEMPLATE = join(REPOSITORY, 'src', 'scaffold', 'templates', 'common');

/** Packs the files of `parts` with this INFO. */
function pack(parts, file, { dsm, ...keys }) {
  const info = { ...keys, version: '1.0-1', os_min_ver: `${dsm}-1`, description: 'Some words. '.repeat(15) };
  writeFileSync(
    join(parts, 'INFO'),
    Object.entries(info)
      .map(([key, value]) => `${key}="${value}"\n`)
      .join(''),
  );
  run('tar', '-C', parts, '-cf', file, 'INFO', 'PACKAGE_ICON.PNG', 'PACKAGE_ICON_256.PNG', 'package.tgz', 'scripts');
}

function makePayload(parts, compressor, pieces, bytes) {
  writeFileSync(join(parts, 'data'), '');
  for (let piece = 0; piece < pieces; piece++) appendFileSync(join(parts, 'data'), randomBytes(bytes));
  run('tar', '-C', parts, '-I', compressor, '-cf', join(parts, 'package.tgz'), 'data');
}

/** Nightly builds of some thirty projects, with 200 kB in each file. Each project has icons of its own. */
function makePackages(parts, results, targets) {
  cpSync(join(TEMPLATE, 'spk', 'scripts'), join(parts, 'scripts'), { recursive: true });
  cpSync(join(TEMPLATE, 'icons', '64.png'), join(parts, 'PACKAGE_ICON.PNG'));
  cpSync(join(TEMPLATE, 'icons', '256.png'), join(parts, 'PACKAGE_ICON_256.PNG'));
  for (let index = 0; index < PACKAGES; index++) {
    const [name, { dsm, platform, arch }] = [
      `app${Math.floor(index / targets.length)}`,
      targets[index % targets.length],
    ];
    if (index % targets.length === 0) appendFileSync(join(parts, 'PACKAGE_ICON_256.PNG'), name);
    if (dsm !== targets[(index - 1) % targets.length]?.dsm) makePayload(parts, dsm < '6' ? 'gzip' : 'xz', 1, 200_000);
    mkdirSync(join(results, name, dsm), { recursive: true });
    pack(parts, join(results, name, dsm, `${name}-${platform}.spk`), { package: name, dsm, arch });
  }
}

async function start(ours) {
  const { command, ...options } = ours.job('serve', '--port', '0');
  const began = performance.now();
  const stdio = ['ignore', 'pipe', openSync(join(ours.root, 'log'), 'w')];
  const child = spawn(command[0], command.slice(1), { ...options, stdio });
  const [line] = await once(createInterface({ input: child.stdout }), 'line');
  const seconds = (performance.now() - began) / 1000;
  if (!line.startsWith(`Serving ${PACKAGES} `)) throw new Error(line);
  const peak = () => 1024 * /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1];
  return { seconds, peak, url: /http\S+/.exec(line)[0], stop: () => child.kill() && once(child, 'close') };
}

async function lengthOf(url, agent) {
  const [response] = await once(get(url, { agent }), 'response');
  if (response.statusCode !== 200) throw new Error(`${url} gave ${response.statusCode}`);
  let length = 0;
  for await (const chunk of response) length += chunk.length;
  return length;
}

/** `queryOf` gives the query of each request by its number. */
async function answersASecond(url, queryOf) {
  const [agent, began] = [new Agent({ keepAlive: true }), performance.now()];
  let count = 0;
  const client = async () => {
    while (performance.now() < began + SECONDS * 1000)
      if ((await lengthOf(`${url}?${queryOf(count++)}`, agent)) < 10_000) throw new Error('An answer lacks packages');
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  agent.destroy();
  return count / ((performance.now() - began) / 1000);
}

export default async function benchmarkServe(folder) {
  const ours = new Ours(folder);
  const [parts, results] = [join(folder, 'parts'), join(ours.root, 'result_spk')];
  const targets = JSON.parse(timed(ours.job('platforms', '--json', '-v', '5.0,6.2,7.2')).stdout).platforms;
  makePackages(parts, results, targets);
  const [cold, warm] = [[], []];
  for (let round = 0; round < 3; round++) {
    rmSync(ours.home, { recursive: true, force: true });
    for (const times of [cold, warm]) {
      const { seconds, stop } = await start(ours);
      times.push(seconds);
      await stop();
    }
  }
  reportFigure('Start, cold', `${median(cold).toFixed(1)} s`, '');
  report('Start, warm', median(warm), '`node -e 0`', medians([BARE_NODE], 9)[0]);

  rmSync(ours.home, { recursive: true });
  const { url, peak, stop } = await start(ours);
  const reportMemory = (name) => reportFigure(name, megabytes(peak()), '', '200 MB', peak() < 200e6);
  const reportRate = (name, rate) => reportFigure(name, Math.round(rate), '', '1000', rate >= 1000);
  const query = (number) => {
    const [{ dsm, arch }, language] = [targets[number % targets.length], LANGUAGES[(number >> 7) % LANGUAGES.length]];
    return `arch=${arch}&major=${dsm[0]}&minor=${dsm[2]}&build=${{ 5: 4528, 6: 25556, 7: 64570 }[dsm[0]]}&language=${language}`;
  };
  try {
    reportRate('Answers a second', await answersASecond(url, query));
    reportRate(
      'The same, each to a question that is new',
      await answersASecond(url, (number) => `${query(number)}${number}`),
    );
    await lengthOf(url);
    reportMemory('Peak memory, from a cold start to here');

    makePayload(parts, 'gzip -1', 100, 10_000_000);
    pack(parts, join(results, 'large.spk'), { package: 'large', dsm: '7.2', arch: 'noarch' });
    const findLarge = async () => (await (await fetch(`${url}?arch=any&build=64570`)).json()).packages[0];
    while (!(await findLarge())) await new Promise((resolve) => setTimeout(resolve, 200));
    const { link, size } = await findLarge();
    let [downloads, isAsking] = [0, true];
    const downloading = async () => {
      for (; isAsking; downloads++) if ((await lengthOf(link)) !== size) throw new Error('The download is short');
    };
    const [rate] = await Promise.all([answersASecond(url, query).finally(() => (isAsking = false)), downloading()]);
    reportRate('Answers a second, while a package of 1 GB is downloaded', rate);
    reportMemory(`Peak memory, with its indexing and ${downloads} of those`);
  } finally {
    await stop();
  }
}
