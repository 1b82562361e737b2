import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { generateWorkspace, medians, report, reportFigure, run, timed } from './measure.mjs';
import { Ours } from './workloads.mjs';

const MORE_STEPS = 10;

function bareSandbox(folder, { home }) {
  const roots = readdirSync(join(home, 'parts')).map((key) => join(home, 'parts', key, 'unpacked', 'files'));
  const base = roots.find((root) => existsSync(join(root, 'lib64', 'ld-linux-x86-64.so.2')));
  const cwd = join(folder, 'bare');
  const prepare = () => {
    rmSync(cwd, { recursive: true, force: true });
    mkdirSync(cwd);
  };
  return { cwd, prepare, command: ['unshare', '-Urm', 'bash', join(import.meta.dirname, 'bare-sandbox.sh'), base] };
}

/** A step's overhead is what each further one adds to a run. */
export default async function benchmarkSteps(folder, engine) {
  const DOCKER_HOST = await engine();
  const ours = new Ours(folder, [], { DOCKER_HOST }).deployOpen('avoton');
  generateWorkspace(ours.root, MORE_STEPS + 1, () => [], { build: ':\n' });
  const names = Array.from({ length: MORE_STEPS + 1 }, (_, index) => `p${index}`);
  let stamp = 0;
  const build = (runner, projects) => {
    const job = ours.job('--runner', runner, '-p', 'avoton', '-j', '1', '-E', 'STAMP', ...projects);
    return { ...job, prepare: () => (job.env.STAMP = String(stamp++)) };
  };
  const jobs = ['local', 'docker'].flatMap((runner) => [build(runner, ['p0']), build(runner, names)]);
  jobs.forEach(timed);
  const [image] = run('docker', '--host', DOCKER_HOST, 'images', '--quiet').split('\n');
  const bare = { command: ['docker', '--host', DOCKER_HOST, 'run', '--rm', image, 'true'] };
  const [localOne, localMany, dockerOne, dockerMany, dockerRun, sandbox] = medians(
    [...jobs, bare, bareSandbox(folder, ours)],
    5,
  );
  const [local, docker] = [localMany - localOne, dockerMany - dockerOne].map((seconds) => seconds / MORE_STEPS);
  report('An empty step, `local`', local, 'a bare sandbox', sandbox, 4);
  reportFigure(
    'An empty step, `docker`',
    `${docker.toFixed(3)} s`,
    `\`docker run\`: ${dockerRun.toFixed(3)} s`,
    '0.5 s more',
    docker <= dockerRun + 0.5,
  );
}
