import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { report, timed } from './measure.mjs';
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

  const [theirs, cold] = [peer.job(['avoton']), build].map(timed);
  report("tmux with Debian's libraries, cold", cold.seconds, PEER_NAME, theirs.seconds, againstPeer(0.35));
  ours.forgetBuilds();
  report('The same, once they are fetched', timed(build).seconds, PEER_NAME, theirs.seconds, againstPeer(0.35));
}
