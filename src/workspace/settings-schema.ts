// Each setting of synobuild.yaml, once. Its type, its check, the JSON schema and its row in the manual come from here.
import { posix } from 'node:path';
import * as z from 'zod';
import { parseSize } from '../text/size';
import { parseYaml, type YamlFile } from '../text/yaml-file';
import { BUILD_OPTIONS, LEAST_LIMIT, MACHINE_OPTIONS } from './options';
import { about, choice, count, list, sha256, text, yesOrNo, type Values } from './setting-kinds';

const variables = list(text(/^[A-Za-z_]\w*\s*(=|$)/, 'NAME or NAME=VALUE')).transform((items) =>
  items.map((item) => item.replace(/^(\w+)\s+=\s*/, '$1=')),
);
const size = z
  .string()
  .transform((typed) => parseSize(typed) ?? 0)
  .refine((bytes) => bytes >= LEAST_LIMIT, 'expected a size from 10M up, such as 4G')
  .meta({ type: ['string', 'integer'] });
const pins = z.record(z.string().regex(/^(base_env-[\d.]+|ds\.\w+-[\d.]+\.(env|dev))\.t[gx]z$/), sha256, {
  error: "expected a tarball's name, such as ds.avoton-7.2.dev.txz",
});
const libraries = list(
  text(/^[A-Za-z0-9][\w+.-]*([\s,]+[A-Za-z0-9][\w+.-]*)*[\s,]*$/, 'the name of a library'),
).transform((items) => items.flatMap((item) => item.match(/[^\s,]+/g) ?? []));
const tools = list(text(/^[a-z0-9][\w+.:=~/ ,-]*$/, 'the name of a Debian package')).transform((items) =>
  items.flatMap((item) => item.match(/[a-z0-9][^\s,]*/g) ?? []),
);
const version = text(/^((go|v)?1\.\d+(\.(\d+|x))?|auto|none)$/i, 'a version such as 1.24, or auto, or none')
  .transform((typed) => /1\.\d+/.exec(typed)?.[0] ?? typed.toLowerCase())
  .meta({ type: ['string', 'number'] });
const download = z
  .strictObject({
    url: z.url({ protocol: /^https?$/, error: 'expected an http or https address' }).describe('Where it comes from'),
    sha256: about(sha256, 'Its hash. Without it the build stops, and says what it would be'),
    to: about(z.string(), "Its path in the project's folder"),
  })
  .transform(({ url, sha256, to = '' }) => {
    const isFolder = to === '' || to === '.' || to.endsWith('/');
    return { url, sha256, to: posix.join(to, isFolder ? posix.basename(new URL(url).pathname) : '') };
  })
  .refine(({ to }) => /^(?!\/|\.\.?(\/|$))[^\p{Cc}]*[^/\p{Cc}]$/u.test(to), {
    path: ['to'],
    error: "expected the path of a file in the project's folder",
  });

// prettier-ignore
const EVERYWHERE = {
  env: about(variables, 'Variables for scripts: NAME or NAME=VALUE'),
  strict: about(yesOrNo, 'Whether every command that fails unguarded fails its step', BUILD_OPTIONS.strict.page),
  stepMemory: about(size, 'The memory that a step may use, such as 4G', BUILD_OPTIONS.stepMemory.page),
  stepDisk: about(size, 'What a step may write, such as 20G', BUILD_OPTIONS.stepDisk.page),
  libraries: about(libraries, 'Libraries from Debian', 'libraries.md'),
  go: about(version, 'The version of Go, or auto, or none', 'build-systems.md#versions-of-go-and-rust'),
  rust: about(version, 'The version of Rust, or auto, or none', 'build-systems.md#versions-of-go-and-rust'),
};

const CELLS = {
  projects: about(list(), 'Projects'),
  platforms: about(list(), 'Platforms, families or all'),
  dsm: about(list(), 'DSM versions'),
};

// prettier-ignore
const PROJECT = {
  ...EVERYWHERE,
  share: about(yesOrNo, 'Whether platforms share its build, whatever its files mention', 'caching.md#sharing-among-platforms'),
  git: about(yesOrNo, 'Whether its steps get its repository, whatever its files mention', 'synobuildconf.md#git'),
  timeout: about(count, 'Seconds for each of its steps'),
  platforms: about(list(), 'Its own platforms in the nightly matrix', 'nightly.md'),
  dsm: about(list(), 'Its own DSM versions in the nightly matrix', 'nightly.md'),
  downloads: about(z.array(download), 'Files to fetch into its folder', 'libraries.md#downloads'),
  tools: about(tools, 'Debian packages to add to its root', 'toolchains.md#more-tools'),
  aptSources: about(list(text(/^deb .+$/, 'a line of sources.list')), 'Lines of sources.list to get those from', 'toolchains.md#more-tools'),
  image: about(text(/^[^\p{Cc}]+$/u, 'one line'), "An engine's image, or a tar of a root, in place of the base", 'toolchains.md#more-tools'),
};

// prettier-ignore
const WORKSPACE = {
  platforms: about(list(), 'Platforms, families, models or all'),
  dsm: about(list(), 'DSM versions, for projects whose depends names none'),
  runner: about(choice(MACHINE_OPTIONS.runner.kind), 'Where steps run', MACHINE_OPTIONS.runner.page),
  toolchain: about(choice(MACHINE_OPTIONS.toolchain.kind), 'Which compilers', MACHINE_OPTIONS.toolchain.page),
  jobs: about(count, 'CPUs to use', 'caching.md#cpus'),
  ...EVERYWHERE,
  packageEnv: about(variables, 'Variables for install scripts alone'),
  sbom: about(yesOrNo, 'Whether each package gets an SBOM and a file of licences', BUILD_OPTIONS.sbom.page),
  mirror: about(text(/^https?:\/\/./, 'an http or https address'), "Where Synology's tarballs come from", 'synology-toolkits.md#downloads'),
  pins: about(pins, 'The SHA-256 of those tarballs, by their names', 'synology-toolkits.md#downloads'),
  cache: about(text(/^(oci(\+http)?:\/\/.+\/.|none$)/, 'oci://HOST/REPOSITORY, or none'), 'A registry to share results through, or none', BUILD_OPTIONS.cache.page),
  timestampServer: about(text(/^(https?:\/\/.|none$)/, 'an http or https address, or none'), 'The server that dates signatures, or none', BUILD_OPTIONS.sign.page),
  lint: about(z.strictObject({
    mode: about(choice(BUILD_OPTIONS.lint.kind), 'What findings do'),
    ignore: about(list(), 'Rules to turn off'),
  }), 'How builds check packages', 'lint.md'),
  nightly: about(z.strictObject({
    ...CELLS,
    exclude: about(z.array(z.strictObject(CELLS)), 'Leaves out the cells that match every key of an entry'),
    timeout: about(count, 'Seconds for each step'),
  }), 'The matrix of synobuild nightly', 'nightly.md'),
};

export type Download = z.output<typeof download>;
export type ProjectSettings = Values<typeof PROJECT>;
export type SettingValues = Values<typeof WORKSPACE> & { projects?: Record<string, ProjectSettings> };

export function settingsSchema(): z.ZodType<SettingValues> {
  const projects = about(z.record(z.string(), z.strictObject(PROJECT)), 'Settings of single projects, by their names');
  return z.strictObject(
    { ...WORKSPACE, projects },
    { error: (issue) => (issue.code === 'invalid_type' ? 'expected lines of "name: value"' : undefined) },
  );
}

export function parseSettings(source: string, file: string): YamlFile<SettingValues> {
  return parseYaml(source, file, settingsSchema(), { lenient: true });
}
