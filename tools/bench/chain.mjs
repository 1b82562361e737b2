import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { COLD_ROUNDS, median, medians, report, reportFigure, timed } from './measure.mjs';
import { againstPeer, CHAIN, edit, Ours, Peer, PEER_NAME } from './workloads.mjs';

const PLATFORMS = ['avoton', 'braswell'];

/** The median seconds and load of each job. They take turns. */
function coldRuns(jobs) {
  const rounds = Array.from({ length: COLD_ROUNDS }, () => jobs.map(timed));
  console.error(`Ours to theirs, by round: ${rounds.map(([a, b]) => (b.seconds / a.seconds).toFixed(3)).join(', ')}`);
  const of = (index, figure) => median(rounds.map((runs) => runs[index][figure]));
  return jobs.map((_, index) => ({ seconds: of(index, 'seconds'), busy: of(index, 'busy') }));
}

/** No schedule can take less than the CPU time divided by the cores. */
function reportLoad(ours, theirs) {
  const share = ({ busy }) => `${Math.round(busy * 100)}%`;
  reportFigure('Cores in use during that', share(ours), `${PEER_NAME}: ${share(theirs)}`, '95%', ours.busy >= 0.95);
  report("The peer's own CPU time, divided by the cores", theirs.seconds * theirs.busy, PEER_NAME, theirs.seconds);
}

function secondsIn(profile, name) {
  const { traceEvents } = JSON.parse(readFileSync(profile, 'utf8'));
  return traceEvents.find((event) => event.ph === 'X' && name.test(event.name)).dur / 1e6;
}

export default function benchmarkChain(folder) {
  const ours = new Ours(folder, CHAIN).deployStandIns(PLATFORMS);
  const peer = new Peer(folder, CHAIN, PLATFORMS, ours);
  const build = (platforms, ...flags) =>
    ours.job('--runner', 'local', '--no-share', '--debug-package', '-p', platforms.join(), ...flags, 'tmux');
  const anew = (platforms) => ({ ...build(platforms), prepare: () => ours.forgetBuilds() });
  const one = PLATFORMS.slice(0, 1);

  const [theirs, cold] = coldRuns([peer.job(one), anew(one)]);
  report('tmux chain, one platform, cold', cold.seconds, PEER_NAME, theirs.seconds, againstPeer(1));
  reportLoad(cold, theirs);

  // The peer builds everything every time, so one more run of it serves both cases.
  const editing = ({ root }) => edit(join(root, 'source', 'tmux', 'alerts.c'));
  editing(peer);
  const again = timed(peer.job(one));
  const profile = join(folder, 'profile.json');
  const edits = Array.from({ length: 3 }, () => {
    const { seconds } = timed({ ...build(one, '--profile', profile), prepare: () => editing(ours) });
    return [seconds, secondsIn(profile, /^\.\/configure/) + secondsIn(profile, /^tmux debug package/)];
  });
  const [edited, floor] = [0, 1].map((index) => median(edits.map((one) => one[index])));
  report('One tmux source file edited', edited, PEER_NAME, again.seconds, againstPeer(0.2));
  report('Floor: its `configure` and its debug package', floor, PEER_NAME, again.seconds);
  const check = ({ stdout }) => JSON.parse(stdout).runner === null;
  const idle = build(one);
  const [unchanged] = medians([{ ...idle, command: [...idle.command, '--json'], check }], 9);
  report('Nothing changed; no container starts', unchanged, PEER_NAME, again.seconds, againstPeer(0.005));

  const [theirsOnTwo, onTwo] = coldRuns([peer.job(PLATFORMS), anew(PLATFORMS)]);
  report('Two platforms, cold, sharing off', onTwo.seconds, PEER_NAME, theirsOnTwo.seconds, againstPeer(0.85));
  reportLoad(onTwo, theirsOnTwo);
}
