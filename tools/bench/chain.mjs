import { join } from 'node:path';
import { medians, report, reportFigure, timed } from './measure.mjs';
import { againstPeer, CHAIN, edit, Ours, Peer, PEER_NAME } from './workloads.mjs';

const PLATFORMS = ['avoton', 'braswell'];

export default function benchmarkChain(folder) {
  const ours = new Ours(folder, CHAIN).deployStandIns(PLATFORMS);
  const peer = new Peer(folder, CHAIN, PLATFORMS, ours);
  const build = (platforms) =>
    ours.job('--runner', 'local', '--no-share', '--debug-package', '-p', platforms.join(), 'tmux');
  const one = PLATFORMS.slice(0, 1);

  const [theirs, cold] = [peer.job(one), build(one)].map(timed);
  report('tmux chain, one platform, cold', cold.seconds, PEER_NAME, theirs.seconds, againstPeer(1));
  reportFigure(
    'Cores in use during that',
    `${Math.round(cold.busy * 100)}%`,
    `${PEER_NAME}: ${Math.round(theirs.busy * 100)}%`,
    '85%',
    cold.busy >= 0.85,
  );

  // The peer builds everything every time, so one more run of it serves both cases.
  for (const { root } of [ours, peer]) edit(join(root, 'source', 'tmux', 'alerts.c'));
  const [again, edited] = [peer.job(one), build(one)].map(timed);
  report('One tmux source file edited', edited.seconds, PEER_NAME, again.seconds, againstPeer(0.2));
  const check = ({ stdout }) => JSON.parse(stdout).runner === null;
  const idle = build(one);
  const [unchanged] = medians([{ ...idle, command: [...idle.command, '--json'], check }], 9);
  report('Nothing changed; no container starts', unchanged, PEER_NAME, again.seconds, againstPeer(0.005));

  ours.forgetBuilds();
  const [theirsOnTwo, onTwo] = [peer.job(PLATFORMS), build(PLATFORMS)].map(timed);
  report('Two platforms, cold, sharing off', onTwo.seconds, PEER_NAME, theirsOnTwo.seconds, againstPeer(0.85));
}
