import type { DebianRelease } from '../../debian/releases';
import { askJob } from '../../toolchains/job-part';
import { baseParts } from '../../toolchains/open/base';
import { debianJob } from '../../toolchains/open/recipes';
import type { DeployContext } from '../../toolchains/part';

export interface Offer {
  version: string;
  sourceVersion: string;
  /** It is in the security suite. */
  isSecurity: boolean;
}

/** What one suite has today for one CPU. */
export interface Updates {
  /** What lacks the security suite. Backports never have one, and say neither this nor the date. */
  noSecurity?: string;
  securityDate?: string;
  /** The newest offer comes first, and the changelog is its own. */
  packages: Record<string, { offers: Offer[]; changelog: string | null }>;
}

export interface Question {
  release: DebianRelease;
  suite: string;
  machine: string;
  /** By package: a changelog is of use only if there is a later version than this. */
  oldest: Record<string, string>;
}

/** The index is fetched anew, and nothing of it is stored. */
export async function askUpdates(
  { release, suite, machine, oldest }: Question,
  context: DeployContext,
): Promise<Updates> {
  const job = debianJob({
    title: `today's index of ${suite} for ${machine}`,
    below: baseParts(),
    command: ['libraries/updates.sh', machine, suite, ...(suite === release.suite ? [`${suite}-security`] : [])],
    uses: ['libraries/updates.py', 'languages/pinned.sh'],
    inputs: { 'request.json': JSON.stringify(oldest) },
  });
  return JSON.parse(await askJob(job, context)) as Updates;
}
