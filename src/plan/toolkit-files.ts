import { targetsOf } from '../catalog/select';
import type { Catalog, Target } from '../catalog/target';
import type { TreeEntry } from '../support/file-tree';
import type { Variables } from './compiler-variables';
import { toolkitVariables, widthsOf } from './variables';
import { MAKE_GUARD } from './withheld';

function lines(variables: Variables, quoted: (name: string) => boolean): string {
  return Object.entries(variables)
    .map(([name, value]) => (quoted(name) ? `${name}="${value}"\n` : `${name}=${value}\n`))
    .join('');
}

function makeIncludes(target: Target): TreeEntry[] {
  const isQuoted = (name: string): boolean =>
    target.toolkit?.template.find((setting) => setting.name === name)?.quoted ?? name === 'ConfigOpt';
  const content = (bits: number): string =>
    lines(toolkitVariables(target, bits, 'build'), isQuoted) + (target.platform ? '' : MAKE_GUARD);
  if (target.generation === 5) return [{ path: 'env.mak', content: content(32) }];
  const widths = widthsOf(target);
  // The toolkit's includes nothing when BUILD_ARCH is unset, and make then takes the native compiler in silence.
  const chooser = `BUILD_ARCH ?= ${widths.at(-1)}\nifeq ($(BUILD_ARCH),64)\ninclude /env64.mak\nelse\ninclude /env32.mak\nendif\n`;
  return [
    { path: 'env.mak', content: chooser },
    ...widths.map((bits) => ({ path: `env${bits}.mak`, content: content(bits) })),
  ];
}

/** What the platform helpers print. */
function helperNames(target: Target): Variables {
  return {
    arch: target.arch,
    file_name: target.fileName,
    family: target.family ?? target.arch,
    unified: target.unified?.arches ?? target.arch,
    unified_name: target.unified?.name ?? target.fileName,
  };
}

/** The files that describe the target to scripts, Makefiles and our /pkgscripts. */
export function toolkitFiles(target: Target, catalog: Catalog): TreeEntry[] {
  const [majorversion = '', minorversion = ''] = target.dsm.split('.');
  const version = {
    majorversion,
    minorversion,
    productversion: target.dsm,
    buildphase: 'release',
    buildnumber: String(target.build),
    smallfixnumber: '0',
    packing: 'official',
    packing_id: '1',
  };
  const table = targetsOf(catalog, target.dsm)
    .map(helperNames)
    .map((row) => `${row.arch}\t${row.family}\t${row.unified}\n`);
  return [
    ...makeIncludes(target),
    ...(target.toolkit?.version.buildnumber ? [] : [{ path: 'PkgVersion', content: lines(version, () => true) }]),
    { path: '.synobuild/platform', content: target.platform && lines(helperNames(target), () => true) },
    { path: '.synobuild/platforms', content: table.join('') },
    { path: 'usr/local/sysroot', link: toolkitVariables(target, target.compiler.abi.bits, 'build').ToolChainSysRoot },
  ];
}
