import { createHash } from 'node:crypto';
import { copyFileSync, mkdirSync, renameSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { makeSpk } from './spk';
import { until, Workspace } from './workspace';

export const DS220J = { arch: 'rtd1296', unique: 'synology_rtd1296_ds220j', major: 7, minor: 2, build: 64570 };
export const ON_DSM_6 = { major: 6, minor: 2, build: 25556 };

export const digest = (algorithm, bytes) => createHash(algorithm).update(bytes).digest('hex');

const started = [];
afterEach(() => started.splice(0).forEach(({ child }) => child.kill('SIGKILL')));

/** A workspace with packages, and the real command serving them on a free port of loopback. */
export class Source {
  constructor(workspace = new Workspace()) {
    this.workspace = workspace;
  }

  /** Puts a package into result_spk, whole and at once. */
  async put(name, contents = {}) {
    const path = this.workspace.path('result_spk', name);
    mkdirSync(dirname(path), { recursive: true });
    copyFileSync(await makeSpk(contents), `${path}.draft`);
    renameSync(`${path}.draft`, path);
    return path;
  }

  async start(args = [], options = {}) {
    this.process = this.workspace.start(['serve', '--json', '--port', '0', ...args], options);
    started.push(this.process);
    const { output, child } = this.process;
    await until(() => output.stdout.endsWith('}\n') || child.exitCode !== null);
    this.said = JSON.parse(output.stdout);
    this.url = this.said.listening;
    return this;
  }

  stop(signal = 'SIGTERM') {
    this.process.child.kill(signal);
    return this.process.done;
  }

  get log() {
    return this.process.output.stderr.split('\n').slice(0, -1).map(JSON.parse);
  }

  get warnings() {
    return this.log.filter(({ level }) => level >= 40);
  }

  async ask(nas = {}, method = 'GET') {
    const sent = Object.entries({ language: 'enu', ...DS220J, ...nas }).filter(([, value]) => value !== undefined);
    const body = new URLSearchParams(sent);
    const response = await (method === 'GET' ? fetch(`${this.url}?${body}`) : fetch(this.url, { method, body }));
    expect([response.status, response.headers.get('content-type')]).toEqual([200, 'application/json']);
    return response.json();
  }

  async entries(nas) {
    const answer = await this.ask(nas);
    return answer.packages ?? answer;
  }

  /** Waits until these are the offers, each as "NAME VERSION". */
  async offers(expected, nas) {
    const ask = async () => (await this.entries(nas)).map((entry) => `${entry.package} ${entry.version}`);
    for (let left = 300; left > 0 && `${await ask()}` !== `${expected}`; left--) await sleep(100);
    expect(await ask()).toEqual(expected);
  }

  /** Sends text that no client library would. Gives all that comes back until the server closes. */
  raw(request) {
    return new Promise((resolve) => {
      let answer = '';
      const socket = connect(new URL(this.url).port, '127.0.0.1', () => socket.write(request));
      socket.on('data', (bytes) => (answer += bytes.toString('latin1')));
      socket.on('error', () => undefined).on('close', () => resolve(answer));
    });
  }

  /** The SHA-256 of what a NAS of this catalog's target downloads. Its size and MD5 must be those that it was told. */
  async downloadFor({ dsm, platform, arch, build }) {
    const [major, minor] = dsm.split('.');
    const unique = `synology_${platform === 'alpine4k' ? platform : arch}_any`;
    const [entry, ...others] = await this.entries({ arch, unique, major, minor, build });
    expect(others).toEqual([]);
    if (!entry) return undefined;
    const bytes = Buffer.from(await (await fetch(entry.link)).arrayBuffer());
    expect([digest('md5', bytes), bytes.length]).toEqual([entry.md5, entry.size]);
    return digest('sha256', bytes);
  }
}
