import { compilerPrefix, sysrootOf, type Compiler, type Target } from '../catalog/target';
import { compareVersions } from '../support/order';

export type Variables = Record<string, string>;
export type Phase = 'build' | 'package';

function words(...parts: (string | false)[]): string {
  return parts.filter(Boolean).join(' ');
}

function asDefines(macros: string): string {
  return macros.replace(/\S+/g, '-D$&');
}

export function platFlags(target: Target): string {
  return asDefines(target.platDefines);
}

export function sdkFlag(dsm: string): string {
  const [major = 0, minor = 0] = dsm.split('.').map(Number);
  return `-DSDK_VER_MIN_REQUIRED=${major * 100 + minor}`;
}

function cflagsOf(target: Target, bits: number, phase: Phase): string {
  const { generation, cflags, macro, dsm } = target;
  if (generation === 5) return words('-I/usr/syno/include', cflags, macro && `-DSYNO_${macro}`, '-O2 -g', sdkFlag(dsm));
  const building = phase === 'build';
  const naming = macro && `-DSYNO_PLATFORM=${macro}`;
  const own = words(`-D${target.compiler.abi.familyMacro}`, asDefines(target.defines), cflags);
  const common = building && `-DBUILD_ARCH=${bits} -D_LARGEFILE64_SOURCE -D_FILE_OFFSET_BITS=64`;
  if (generation === 6) return words(own, common, building && naming, building && '-g');
  return words(own, common, building && `-g ${sdkFlag(target.minSdk ?? '6.2')}`, platFlags(target), naming);
}

function launcherOf({ generation, dsm }: Target, phase: Phase): string {
  if (compareVersions(dsm, '7.2') >= 0) return 'wrap-';
  return generation > 5 && phase === 'build' ? 'ccache-' : '';
}

export function compilerFor(target: Target, bits: number): Compiler {
  return bits === 32 ? (target.compiler32 ?? target.compiler) : target.compiler;
}

/** The variables that exist once for each width, as CC32 and CC64 do. */
export function compilerVariables(target: Target, bits: number, phase: Phase): Variables {
  const compiler = compilerFor(target, bits);
  const prefix = compilerPrefix(compiler);
  const sysroot = sysrootOf(compiler);
  const launcher = prefix + launcherOf(target, phase);
  const CFLAGS = cflagsOf(target, bits, phase);
  const { configureHost, configureBuild } = compiler;
  return {
    ToolChainDir: `/usr/local/${compiler.triple}`,
    ToolChainBin: `/usr/local/${compiler.triple}/bin`,
    ToolChainPrefix: prefix,
    ToolChainSysRoot: sysroot,
    ToolChainInclude: `${sysroot}/usr/include`,
    ToolChainSysInclude: `${sysroot}/usr/include`,
    ToolChainLib: `${sysroot}/lib`,
    ConfigOpt: `--host=${configureHost} --target=${configureHost} --build=${configureBuild}`,
    HOST: compiler.host,
    CFLAGS,
    CXXFLAGS: words(CFLAGS, target.generation === 7 && compareVersions(target.gcc, '5') < 0 && '-std=c++11'),
    LDFLAGS: words(target.generation === 5 && '-L/usr/syno/lib', target.ldflags),
    CC: `${launcher}gcc`,
    CXX: `${launcher}g++`,
    LD: `${prefix}ld`,
    AR: `${prefix}ar`,
    STRIP: `${prefix}strip`,
    RANLIB: `${prefix}ranlib`,
    NM: `${prefix}nm`,
    READELF: `${prefix}readelf`,
  };
}
