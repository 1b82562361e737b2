import { compilerPrefix, sysrootOf, type Target } from '../catalog/target';
import { KERNEL_TREE_NAMES, PLATFORM_VARIABLES } from '../project/mentions';
import { compilerFor, compilerVariables, platFlags, sdkFlag, type Phase, type Variables } from './compiler-variables';

export interface ScriptContext {
  target: Target;
  phase: Phase;
  project: string;
  /** The project that the user asked for. */
  packageName: string;
  debug: boolean;
}

export interface ScriptVariables {
  /** Child processes see these. */
  exported: Variables;
  /** Only the script's own shell sees these: an exported CC would reach builds of native helper programs. */
  shell: Variables;
  /** For the launchers of docker/cross, in a step that has them. */
  cross?: Variables;
}

export function widthsOf(target: Target): number[] {
  return target.generation > 5 && target.compiler.abi.bits === 64 ? [32, 64] : [32];
}

/** The width that a project is compiled for. */
export function widthOf(target: Target, project: string): number {
  return target.generation === 7 && /-virtual-.*32$/.test(project) ? 32 : (widthsOf(target).at(-1) ?? 32);
}

function versionVariables({ dsm, build }: Target): Variables {
  const [DSM_SHLIB_MAJOR = '', DSM_SHLIB_MINOR = ''] = dsm.split('.');
  return { DSM_BUILD_NUM: String(build), DSM_SHLIB_MAJOR, DSM_SHLIB_MINOR };
}

/** The template of DSM 4 and 5 is the source of settings there. Tools that it leaves out follow its prefix. */
function templateVariables({ generation, toolkit, dsm }: Target): Variables {
  if (generation > 5 || !toolkit) return {};
  const given = Object.fromEntries(toolkit.template.map(({ name, value }) => [name, value]));
  const { ToolChainPrefix: prefix, CFLAGS = '', STATIC_CFLAGS } = given;
  const binutils = { LD: 'ld', AR: 'ar', STRIP: 'strip', STRIP_ORI: 'strip', RANLIB: 'ranlib', NM: 'nm' };
  const tools = { CC: 'gcc', CXX: 'g++', ...binutils, READELF: 'readelf' };
  const debugging = (flags: string): string => `${flags} -g ${sdkFlag(dsm)}`.trim();
  return {
    ...(prefix && Object.fromEntries(Object.entries(tools).map(([name, tool]) => [name, prefix + tool]))),
    CXXFLAGS: debugging(CFLAGS),
    LDFLAGS: '',
    ...given,
    CFLAGS: debugging(CFLAGS),
    ...(STATIC_CFLAGS !== undefined && { STATIC_CFLAGS: debugging(STATIC_CFLAGS) }),
  };
}

function kernelTreeOf(target: Target, { SYNO_KERNEL_SOURCE_DIR: named }: Variables): string {
  if (named) return named.startsWith('/') ? named : `/source/${named}`;
  return `${sysrootOf(target.compiler)}/usr/lib/modules/DSM-${target.dsm}/build`;
}

function synoFolders(SynoDir: string): Variables {
  return {
    SynoDir,
    SynoIncludeDir: `${SynoDir}/include`,
    SynoLibDir: `${SynoDir}/lib`,
    SynoLib64Dir: `${SynoDir}/lib64`,
    SynoBinDir: `${SynoDir}/bin`,
    SynoShareDir: `${SynoDir}/share`,
  };
}

/** A shared step's target has no platform, and the variables that would name it are left unset. */
function withheld({ platform }: Target, variables: Variables): Variables {
  if (!platform) for (const name of [...PLATFORM_VARIABLES, ...KERNEL_TREE_NAMES]) delete variables[name];
  return variables;
}

/** What both the scripts and the make include files have. */
export function toolkitVariables(target: Target, bits: number, phase: Phase): Variables {
  const compiler = compilerFor(target, bits);
  const sysroot = sysrootOf(compiler);
  return withheld(target, {
    SOURCE_DIR: '/source',
    PLATFORM_ABBR: target.platform,
    SYNO_PLATFORM: target.macro,
    PLATFORM_FAMILY: target.compiler.abi.familyMacro,
    ARCH: target.kernelArch,
    BUILD_ARCH: String(bits),
    DSM_STAGE: 'release',
    ...versionVariables(target),
    ...compilerVariables(target, bits, phase),
    STRIP_ORI: `${compilerPrefix(compiler)}strip`,
    ...synoFolders(target.generation > 5 && phase === 'build' ? '/usr' : '/usr/syno'),
    SysRootPrefix: `${sysroot}/usr`,
    SysRootInclude: `${sysroot}/usr/include`,
    SysRootLib: `${sysroot}/usr/lib`,
    SysRootBin: `${sysroot}/usr/bin`,
    ...templateVariables(target),
  });
}

/** Make arguments that name each folder in both spellings. */
function makeLayout(prefix: string, libdir: string, destination: string): string {
  const folders = { prefix, bindir: `${prefix}/bin`, libdir, includedir: `${prefix}/include` };
  const pairs = Object.entries(folders).map(([name, path]) => `${name}=${path} ${name.toUpperCase()}=${path}`);
  return `${pairs.join(' ')} DESTDIR=${destination}`;
}

function phaseVariables({ target, phase, project, debug }: ScriptContext): Variables {
  const DebDevDir = { 5: '/deb/build', 6: '/deb/tmpInstallDir', 7: `/deb/tmpInstallDir_${project}` }[target.generation];
  if (phase === 'build') {
    return { DebDevDir, MakeClean: 'Yes', InstallDevLayout: makeLayout('/usr', '/usr/lib', DebDevDir) };
  }
  return {
    DebDevDir,
    IsDebugBuild: debug ? 'Y' : 'N',
    DebType: debug ? 'debug' : 'bin',
    SynoInstallLayout: makeLayout('/usr/syno', '/usr/lib', '/tmp/_install'),
  };
}

export function scriptVariables(context: ScriptContext): ScriptVariables {
  const { target, phase, project, packageName, debug } = context;
  const { generation, platform } = target;
  const bits = widthOf(target, project);
  const compiler = compilerFor(target, bits);
  const sysroot = sysrootOf(compiler);
  const common = toolkitVariables(target, bits, phase);
  const kernelTree = kernelTreeOf(target, common);
  const version = target.toolkit?.version ?? {};
  const perWidth = widthsOf(target).flatMap((width) =>
    Object.entries(compilerVariables(target, width, phase)).map(([name, value]) => [name + width, value] as const),
  );

  const inherited = ['SYNO_PLATFORM', ...Object.keys(versionVariables(target))];
  const exported: Variables = {
    PATH:
      generation === 5
        ? `/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin:${common.ToolChainBin}:/usr/syno/bin`
        : `/bin:/sbin:/usr/bin:/usr/syno/bin:${sysroot}/usr/bin`,
    BUILD_ARCH: String(bits),
    ...Object.fromEntries(inherited.map((name) => [name, common[name] ?? ''])),
    PackageName: packageName,
    ...(phase === 'build' && { BuildingProj: project }),
    ...(debug && { NOSTRIP: 'NOSTRIP' }),
    ...(generation === 5 && { PKG_CONFIG_PATH: '/usr/syno/lib/pkgconfig' }),
    ...(generation === 7 && {
      SMALLFIX_NUM: version.smallfixnumber ?? '0',
      PRODUCT_VERSION: version.productversion ?? target.dsm,
      PACKING: version.packing ?? 'official',
      PACKING_ID: version.packing_id ?? '1',
    }),
  };
  const shell: Variables = {
    ...common,
    ...(generation > 5 && Object.fromEntries(perWidth)),
    BUILD_TARGET: target.macro,
    BUILD_OPT: platform && `--${platform}`,
    PLAT_FLAGS: platFlags(target),
    PRODUCT: 'DSM',
    CROSS_COMPILE: common.CROSS_COMPILE ?? common.ToolChainPrefix ?? '',
    ...Object.fromEntries(KERNEL_TREE_NAMES.map((name) => [name, kernelTree])),
    ThisProj: project,
    SourceDir: '/source',
    ScriptsDir: generation === 5 ? '/pkgscripts' : '/pkgscripts-ng',
    ConfDir: 'SynoBuildConf',
    VERSION_FILE: '/PkgVersion',
    LogDir: '/logs',
    ImageDir: '/image',
    TmpInstDir: '/tmp/_install',
    TarBallDir: debug ? '/image/synodebug' : '/image/tarballs',
    DebugTarBallDir: '/image/synodebug',
    DebDir: '/deb',
    DebPkgDir: '/deb/result',
    Prefix: '/usr',
    BinDir: '/usr/bin',
    LibDir: '/usr/lib',
    IncludeDir: '/usr/include',
    ShareDir: '/usr/share',
    ...phaseVariables(context),
  };
  return { exported: withheld(target, exported), shell: withheld(target, shell) };
}
