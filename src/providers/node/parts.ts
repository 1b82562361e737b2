// npm, Node's headers, and a project's locked packages.
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { debian } from '../../debian/releases';
import { machineFault, usageFault, type Fault } from '../../diagnostics/diagnostic';
import { privatePath } from '../../plan/contract';
import { DOWNLOAD_CACHE } from '../../store/compiler-caches';
import { digestOf } from '../../support/digest';
import type { TreeEntry } from '../../support/file-tree';
import { readIfThere } from '../../support/files';
import { once } from '../../support/memo';
import { condaInput } from '../../toolchains/conda-forge';
import { jobPart } from '../../toolchains/job-part';
import { baseParts } from '../../toolchains/open/base';
import { baseWith } from '../../toolchains/open/large-tools';
import { debianPart, recipe, RECIPES } from '../../toolchains/open/recipes';
import type { Part } from '../../toolchains/part';
import { ACCESS_FOLDER, accessFiles } from '../languages/access';
import type { Locked } from './manifests';
import { OWN_RELEASE, type Release } from './releases';

export const HOME = '/opt/synobuild/node';
/** npm's settings for registries, proxies, logins and certificates. The rest of them could name programs. */
const SETTING = String.raw`(?:(?:@[^:=]+:)?registry|//[^=]+:\w+|_auth(?:Token)?|(?:https?[-_])?proxy|no[-_]?proxy|ca(?:\[\]|file)?|cert|key|strict[-_]ssl|replace[-_]registry[-_]host|fetch[-_][\w-]+|maxsockets)`;

export const npmPart = once((): Part =>
  debianPart({
    title: `Node ${OWN_RELEASE.major} and npm`,
    below: baseParts(),
    command: ['node/tools.sh', debian(OWN_RELEASE.debian ?? 0).suite],
    uses: ['download/carry.sh'],
  }),
);

/** With `headers` it keeps only those, and with `program` Node itself. */
export function condaPart(
  { major }: Release,
  packages: NonNullable<Release['conda']>,
  what: 'headers' | 'program',
): Part {
  const [{ files, digest }, wanted] = [recipe('node/conda.sh'), what === 'headers' ? packages.slice(0, 1) : packages];
  const title = `${what === 'headers' ? 'the headers of ' : ''}Node ${major} from conda-forge`;
  return jobPart({
    ...{ key: digestOf([digest, wanted, what]), title, downloads: true, below: baseWith('cmake') },
    command: [`/${RECIPES}/node/conda.sh`, `/${privatePath('download')}`, what, `${HOME}/${what}/${major}`],
    files: () => files,
    input: (scratch, context) => condaInput(wanted, scratch, context),
    failure: { code: 'deploy-download', message: `Unpacking ${title} failed`, hint: 'Check the free disk space.' },
  });
}

export function headersPart(release: Release): Part {
  if (release.conda) return condaPart(release, release.conda, 'headers');
  return debianPart({
    title: `the headers of Node ${release.major}`,
    below: baseParts(),
    command: ['node/headers.sh', debian(release.debian ?? 0).suite, `${HOME}/headers/${release.major}`],
  });
}

/** The user's settings and then the project's, with the variables and files that they name filled in. */
function npmAccess(passed: Record<string, string>, projectFile: string): TreeEntry[] {
  const env: NodeJS.ProcessEnv = { ...process.env, ...passed };
  const named = (key: string): string | undefined => env[`npm_config_${key}`] ?? env[`NPM_CONFIG_${key.toUpperCase()}`];
  const files = [
    named('globalconfig') ?? join(named('prefix') ?? dirname(dirname(process.execPath)), 'etc/npmrc'),
    '/etc/npmrc',
    named('userconfig') ?? join(homedir(), '.npmrc'),
  ];
  const inVariables = Object.entries(env).flatMap(([name, value]) => {
    const key = /^npm_config_(.+)/i.exec(name)?.[1];
    return key && value ? `${key.startsWith('//') ? key : key.replace(/(?!^)_/g, '-').toLowerCase()}=${value}` : [];
  });
  const own: Record<string, string> = {};
  const lines = [
    ...[...files.map((file) => readIfThere(file)), projectFile].flatMap((text) => text.split(/\r?\n/)),
    ...inVariables,
  ]
    .filter((line) => new RegExp(`^\\s*${SETTING}\\s*=`, 'i').test(line))
    .map((line) => line.replace(/\$\{(\w+)\??\}/g, (_, name: string) => env[name] ?? ''))
    .map((line, index) =>
      line.replace(/(?<=^[^=]*(?:ca|cert|key)file\s*=).*/, (path) => {
        own[`file-${index}`] = readIfThere(
          path
            .trim()
            .replace(/^(["'])(.*)\1$/, '$2')
            .replace(/^~/, homedir()),
        );
        return `/${ACCESS_FOLDER}/file-${index}`;
      }),
    );
  return accessFiles(/^$/, passed, { ...own, npmrc: lines.join('\n') });
}

function refusalOf(project: string, file: string, [kind, ...words]: string[]): Fault {
  const said = words.join(' ');
  if (kind === 'checksum') {
    const hint =
      'Either this file or what the registry has was changed. Do not trust the download until you know which.';
    return usageFault('module-checksum', `The download of ${said} does not have the hash that is here`, { file, hint });
  }
  const hint = "Check the network and your login. npm's own settings apply, such as those of ~/.npmrc.";
  return machineFault('deploy-modules', `npm cannot get the packages of ${project}: ${said}`, { file, hint });
}

/** Known by the hashes alone, whichever registry has the files. */
export function packagesPart(
  {
    project,
    lockFile,
    npmrc,
    passed,
  }: { project: string; lockFile: string; npmrc: string; passed: Record<string, string> },
  packages: readonly Locked[],
): Part {
  const { files, digest } = recipe('node/fetch.sh', 'node/fetch.cjs', 'languages/access.sh');
  const title = `npm packages for ${project}`;
  return jobPart({
    key: digestOf([digest, [...new Set(packages.map(({ integrity }) => integrity))].sort()]),
    ...{ title, downloads: true, hostNetwork: true, cache: DOWNLOAD_CACHE, below: [...baseParts(), npmPart()] },
    command: [`/${RECIPES}/node/fetch.sh`],
    files: () => [
      ...files,
      ...npmAccess(passed, npmrc),
      { path: `${RECIPES}/node/packages.json`, content: JSON.stringify(packages) },
    ],
    failure: {
      code: 'deploy-modules',
      message: `Fetching the ${title} failed`,
      hint: 'Check the network and the free disk space.',
    },
    refusal: (words) => refusalOf(project, lockFile, words),
  });
}
