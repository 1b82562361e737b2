import { generateWorkspace, medians, reportFigure, run, timed } from './measure.mjs';
import { Ours } from './workloads.mjs';

const MORE_STEPS = 10;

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
  const [localOne, localMany, dockerOne, dockerMany, dockerRun] = medians([...jobs, bare], 5);
  const [local, docker] = [localMany - localOne, dockerMany - dockerOne].map((seconds) => seconds / MORE_STEPS);
  reportFigure('An empty step, `local`', `${local.toFixed(3)} s`, '', '0.1 s', local <= 0.1);
  reportFigure(
    'An empty step, `docker`',
    `${docker.toFixed(3)} s`,
    `\`docker run\`: ${dockerRun.toFixed(3)} s`,
    '0.5 s more',
    docker <= dockerRun + 0.5,
  );
}
