// A user's program: runs one scene through the built API, and writes what it saw to the file that it is given.
import { readdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const { openWorkspace } = createRequire(import.meta.url)('../../dist/api.js');
const [scene, runner, report] = process.argv.slice(2);
const request = (project, more) => ({
  projects: [project],
  platforms: ['x64'],
  dsm: ['5.0'],
  lint: 'off',
  runner,
  ...more,
});
const workspace = await openWorkspace();
const openFiles = () => readdirSync('/proc/self/fd').length;

const SCENES = {
  async events() {
    const events = [];
    const onEvent = ({ type, step, output }) =>
      events.push([type, step?.project, output && Buffer.from(output).toString()]);
    return { result: await workspace.build(request('app'), { onEvent }), events };
  },

  /** The first is cancelled once it and one of the others have run. */
  async twoAtOnce() {
    const stop = new AbortController();
    const running = new Set();
    const onEvent = ({ type, step }) => {
      if (type === 'step-output' && running.add(step.project).has('endless') && running.has('app')) stop.abort();
    };
    const cancelled = workspace.build(request('endless'), { onEvent, signal: stop.signal });
    return Promise.all([
      cancelled,
      workspace.build(request('app'), { onEvent }),
      workspace.build(request('app'), { onEvent }),
    ]);
  },

  async throwingListener() {
    const onEvent = ({ type }) => {
      if (type === 'step-output') throw new Error('mine');
    };
    return workspace.build(request('endless'), { onEvent }).catch(({ message }) => message);
  },

  async again() {
    const statuses = async () =>
      (await workspace.build(request('wide', { jobs: 16 }))).steps.map(({ status }) => status);
    const first = await statuses();
    const files = openFiles();
    for (let round = 0; round < 5; round++) await statuses();
    const leaked = openFiles() - files;
    writeFileSync('source/wide/SynoBuildConf/depends', '[BuildDependent]\np0\n');
    return { first, leaked, afterEdit: await statuses() };
  },
};

const seen = await SCENES[scene]();
const handlers = process.eventNames().filter((name) => /^(SIG|uncaught|unhandled)/.test(String(name)));
writeFileSync(report, JSON.stringify({ seen, handlers, exitCode: process.exitCode ?? null }));
