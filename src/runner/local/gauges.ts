import { readdirSync } from 'node:fs';
import { groupBy } from '../../support/order';
import { readIfThere } from '../../support/files';
import { runProcess } from '../../support/process';
import type { Gauges } from '../watchdog';
import { HOST_ENV } from './host';

function familyOf(leader: number): string[] {
  const parentOf = (pid: string): string | undefined => /^.*\) \S (\d+)/s.exec(readIfThere(`/proc/${pid}/stat`))?.[1];
  const pids = readdirSync('/proc').filter((name) => /^\d/.test(name));
  const children = groupBy(pids, parentOf);
  const family = new Set([String(leader)]);
  for (const pid of family) for (const child of children.get(pid) ?? []) family.add(child);
  return [...family];
}

/** Each page counts once however many share it. Mapped files do not count, as the kernel can drop them. */
function memoryOf(pid: string): number {
  const sizes = readIfThere(`/proc/${pid}/smaps_rollup`).matchAll(/^(?:Pss_Anon|Pss_Shmem|SwapPss): +(\d+)/gm);
  return [...sizes].reduce((sum, [, kibibytes]) => sum + Number(kibibytes) * 1024, 0);
}

/** An ordinary user has no cgroup or quota to set, so a job is measured as it runs. `leader` gives sandbox.sh's process. */
export function gaugesOf(leader: () => number | undefined): Gauges {
  return {
    memory() {
      const pid = leader();
      return pid === undefined ? 0 : familyOf(pid).reduce((sum, one) => sum + memoryOf(one), 0);
    },
    async disk() {
      // Through its own view, where that folder may be a tmpfs.
      const { tail } = await runProcess('du', ['-sB1', `/proc/${leader()}/cwd/top/upper`], { env: HOST_ENV });
      return Number(/^(\d+)\t/m.exec(tail)?.[1] ?? 0);
    },
  };
}
