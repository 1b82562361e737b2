import { join } from 'node:path';
import { BARE_NODE, medians, report, timed } from './measure.mjs';
import { againstPeer, edit, Ours, Peer, PEER_NAME } from './workloads.mjs';

export default async function benchmarkOneFile(folder, engine) {
  const ours = new Ours(folder, ['one-file'], { DOCKER_HOST: await engine() }).deployStandIns(['avoton']);
  const peer = new Peer(folder, ['one-file'], ['avoton'], ours);
  const changed = ({ root }, job) => ({
    ...job,
    prepare() {
      job.prepare?.();
      edit(join(root, 'source', 'one-file', 'main.c'));
    },
  });
  const on = (runner) => changed(ours, ours.job('--runner', runner, '-p', 'avoton', '--debug-package', 'one-file'));
  const plain = peer.isPlain ? peer : new Peer(folder, ['one-file'], ['avoton'], ours, { isPlain: true });
  const jobs = [...[peer, plain].map((one) => changed(one, one.job(['avoton']))), BARE_NODE, on('local'), on('docker')];
  jobs.forEach(timed);
  const [theirs, scripts, node, local, docker] = medians(jobs, 7);
  report('One-file package, changed, `local`', local, PEER_NAME, theirs, againstPeer(0.1));
  report('The same, `docker`', docker, PEER_NAME, theirs, againstPeer(0.25));
  report('Floor: the scripts in a plain chroot, and `node -e 0`', scripts + node, PEER_NAME, theirs);
}
