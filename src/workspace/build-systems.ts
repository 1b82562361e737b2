import { posix } from 'node:path';
import { Fault } from '../diagnostics/diagnostic';
import { CONF } from './locate';
import { LAUNCHER_VARIABLES } from './mentions';
import { readProjectText } from './project-files';
import { isShellScript } from './script-text';
import type { Snapshot } from './snapshot';

/**
 * How a project comes by Go or Rust. With `certain` its scripts call it, with `possible` they may, and with `own` they
 * install it.
 */
export type Use = 'certain' | 'possible' | 'own';

/** What a project's files say of the tools that build it. */
export interface BuildSystems {
  /** Whether anything in it could use our defaults for cross-compiling. */
  any: boolean;
  cmake: boolean;
  meson: boolean;
  /** Its scripts call Meson or Ninja, or run what they built. */
  callsMeson: boolean;
  runsPrograms: boolean;
  /** It names $SYNOBUILD_RUN or $SYNOBUILD_NATIVE, or never the platform's compiler. So it counts on our defaults. */
  countsOnDefaults: boolean;
  /** It gives files an owner or a group. */
  setsOwners: boolean;
  go?: Use;
  rust?: Use;
  /** Of the scripts and Makefiles that its steps are likely to run. */
  text: string;
}

const MAKEFILE = /^(GNUmakefile|[Mm]akefile)$/;
const MAX_FOLLOWED = 30;
const MAX_FOLLOWED_BYTES = 1 << 19;

const START = String.raw`(?:^|[\s;&|(\x60"'=@/])`;
const command = (name: string, rest: string): RegExp =>
  new RegExp(String.raw`${START}(?:${name}|\$[({]?${name.toUpperCase()}(?:CMD|_?BIN)?[)}]?"?)[ \t]+${rest}`, 'm');
const CALLS = {
  go: command(
    'go',
    String.raw`(?:-C \S+ )?(?:build|install|test|generate|run|vet|mod|env|version|get|list|tool|work)\b`,
  ),
  cargo: command(
    'cargo',
    String.raw`(?:[-+]\S+ +){0,5}(?:build|b|install|test|run|rustc|check|metadata|--version|-V)\b`,
  ),
  rustc: command('rustc', String.raw`(?:-|\S+\.rs\b)`),
};
const INSTALLS = { go: /\bgo[\w.${}]*\.linux-amd64|\bGOROOT=|\/usr\/local\/go\b/, rust: /\brustup\b|\bRUSTUP_HOME\b/ };
const RUNS = /SYNOBUILD_RUN|\bctest\b|\b(?:meson|ninja|go|cargo)\b[^\n;&|]{0,200} test\b/;
const OWNERS =
  /\bch(own|grp)\b|(\binstall|INSTALL\w*[)}]?)[ \t]([^;&|\n]{0,200}[ \t])?-[Dcdpsv]*[og]|--(owner|group)\b/;
const OWN_COMPILER =
  /\$[({]?(?:CC|CXX|ToolChain\w+|CROSS_COMPILE)(?:32|64)?\b|\/env(?:32|64)?\.mak|GOARCH|--cross-file/;

/** Without comments and plain messages. */
function codeOf(text: string): string {
  return text.replace(/^[ \t]*(?:#.*|@?(?:echo|printf) (?:(?!\$\()[^\n;&|`]){0,2000})$/gm, '');
}

/** The texts of SynoBuildConf's scripts with the scripts that they name, and of the Makefiles that those would use. */
function reachableTexts({ folder, entries }: Snapshot): { scripts: string; makefiles: string } {
  const files = entries.flatMap((entry) => (entry.type === 'file' ? entry : []));
  const read = ({ path, content }: (typeof files)[number]): string => {
    try {
      return codeOf(content?.toString() ?? readProjectText(folder, path) ?? '');
    } catch (thrown) {
      if (thrown instanceof Fault) return '';
      throw thrown;
    }
  };
  const isOurs = (path: string): boolean => path.startsWith(`${CONF}/`) && isShellScript(path);
  const candidates = new Set(
    files.filter(
      ({ path, size, executable }) =>
        size < MAX_FOLLOWED_BYTES &&
        !isOurs(path) &&
        (/\.(sh|bash|mk|mak)$|(^|\/)(GNUm|M|m)akefile[\w.-]*$/.test(path) ||
          (executable && !/\.|configure$/.test(path))),
    ),
  );
  const found = {
    scripts: files
      .filter(({ path }) => isOurs(path))
      .map(read)
      .join('\n'),
    makefiles: '',
  };
  for (let [fresh, left] = [found.scripts, MAX_FOLLOWED]; fresh !== '' && candidates.size > 0;) {
    const words = new Set(fresh.match(/[\w.+-]+/g));
    const makes = ['make', 'gmake', 'MAKE'].some((word) => words.has(word));
    const inScript = found.scripts.includes(fresh);
    fresh = '';
    for (const file of candidates) {
      const [name, parent] = [posix.basename(file.path), posix.basename(posix.dirname(file.path))];
      const isNamed = MAKEFILE.test(name) ? makes && (parent === '.' || words.has(parent)) : words.has(name);
      if (!isNamed || left-- <= 0) continue;
      candidates.delete(file);
      const text = `\n${read(file)}`;
      found[inScript && !/akefile|\.ma?k$/.test(name) ? 'scripts' : 'makefiles'] += text;
      fresh += text;
    }
  }
  return found;
}

export function findBuildSystems(snapshot: Snapshot): BuildSystems {
  const { scripts, makefiles } = reachableTexts(snapshot);
  const text = scripts + makefiles;
  const paths = snapshot.entries.map(({ path }) => path);
  const has = (name: string): boolean => paths.some((path) => path === name || path.endsWith(`/${name}`));
  const builds = paths.some((path) => path.startsWith(`${CONF}/build`));
  const useOf = (manifest: string, installs: RegExp, ...calls: RegExp[]): Use | undefined => {
    const [inScripts, inMakefiles] = [scripts, makefiles].map((one) => calls.some((call) => call.test(one)));
    const isTop = paths.includes(manifest);
    if (!inScripts && !inMakefiles && !(isTop && builds)) return undefined;
    if (installs.test(scripts)) return 'own';
    return inScripts || (inMakefiles && isTop) ? 'certain' : 'possible';
  };
  const callsMeson = /\bmeson\b|\bninja\b|-G *["']?Ninja/.test(scripts) || /\bmeson setup\b/.test(makefiles);
  const namesOurs = LAUNCHER_VARIABLES.some((name) => snapshot.mentions.has(name));
  const found = {
    cmake: /\b(cmake|ctest)\b|CMAKE_TOOLCHAIN_FILE/.test(text) || (builds && has('CMakeLists.txt')),
    meson: callsMeson || /\bmeson\b|\bninja\b/.test(makefiles) || (builds && paths.includes('meson.build')),
    go: useOf('go.mod', INSTALLS.go, CALLS.go),
    rust: useOf('Cargo.toml', INSTALLS.rust, CALLS.cargo, CALLS.rustc),
  };
  const configures = /\bconfigure\b|\bConfigOpt\b|\bCONFIG_SITE\b/.test(text);
  return {
    ...found,
    any: namesOurs || configures || Object.values(found).some(Boolean),
    setsOwners: OWNERS.test(text),
    callsMeson,
    runsPrograms: RUNS.test(scripts) || /\bmeson\b/.test(scripts),
    countsOnDefaults: namesOurs || !OWN_COMPILER.test(text),
    text,
  };
}
