import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { COLD_ROUNDS, medians, report } from './measure.mjs';
import { againstPeer, CHAIN, Ours, Peer, PEER_NAME } from './workloads.mjs';

/** tmux with Debian's libraries, whose download counts, against the peer that compiles them. */
export default function benchmarkLibraries(folder) {
  const ours = new Ours(folder, CHAIN).borrowToolchains().deployOpen('avoton').deployStandIns(['avoton']);
  const peer = new Peer(folder, CHAIN, ['avoton'], ours);
  for (const name of ['libevent', 'ncurses']) rmSync(join(ours.root, 'source', name), { recursive: true });
  cpSync(join(import.meta.dirname, 'projects', 'plain-tmux'), join(ours.root, 'source', 'tmux'), { recursive: true });
  const build = ours.job(
    '--runner',
    'local',
    '--toolchain',
    'open',
    '--library',
    'libevent,ncurses',
    '-p',
    'avoton',
    'tmux',
  );

  const parts = join(ours.home, 'parts');
  const deployed = new Set(readdirSync(parts));
  const forgetLibraries = () => {
    ours.forgetBuilds();
    for (const key of readdirSync(parts)) if (!deployed.has(key)) rmSync(join(parts, key), { recursive: true });
  };
  const jobs = [
    peer.job(['avoton']),
    { ...build, prepare: forgetLibraries },
    { ...build, prepare: () => ours.forgetBuilds() },
    { ...build, command: [...build.command, '-E', 'CCACHE_DISABLE=1'], prepare: forgetLibraries },
  ];
  const [theirs, cold, fetched, uncached] = medians(jobs, COLD_ROUNDS);
  report("tmux with Debian's libraries, cold", cold, PEER_NAME, theirs, againstPeer(0.45));
  report('The same, once they are fetched', fetched, PEER_NAME, theirs);
  report('Floor: the first, with no object cache to fill', uncached, PEER_NAME, theirs);
}
