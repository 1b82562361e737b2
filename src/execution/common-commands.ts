/** The Debian packages of the commands that build scripts most often call, and that the base lacks. */
const PACKAGES: Record<string, string> = {
  ant: 'ant',
  'asciidoc-base': 'asciidoc a2x',
  autopoint: 'autopoint',
  cpio: 'cpio',
  'default-jdk-headless': 'java javac jar',
  dos2unix: 'dos2unix unix2dos',
  doxygen: 'doxygen',
  fakeroot: 'fakeroot',
  gnupg: 'gpg',
  gperf: 'gperf',
  help2man: 'help2man',
  imagemagick: 'convert',
  intltool: 'intltoolize intltool-update',
  jq: 'jq',
  'libglib2.0-dev-bin': 'glib-mkenums glib-genmarshal glib-compile-resources gdbus-codegen',
  lzip: 'lzip',
  mercurial: 'hg',
  meson: 'meson',
  nasm: 'nasm',
  'ninja-build': 'ninja',
  nodejs: 'node',
  npm: 'npm npx',
  'openssh-client': 'ssh scp sftp ssh-keygen',
  'p7zip-full': '7z 7za',
  'php-cli': 'php',
  'protobuf-compiler': 'protoc',
  'python3-pip': 'pip pip3',
  ruby: 'ruby gem',
  scons: 'scons',
  subversion: 'svn',
  swig: 'swig',
  tcl: 'tclsh',
  texinfo: 'makeinfo',
  xsltproc: 'xsltproc',
  xxd: 'xxd',
  yasm: 'yasm',
  zstd: 'zstd unzstd',
};

/** The settings that supply these. Debian's packages of them would build for the build machine. */
const SUPPLIED: Record<string, string> = { go: 'go', cargo: 'rust', rustc: 'rust' };

export function packageOfCommand(command: string): string | undefined {
  if (Object.hasOwn(SUPPLIED, command)) return command;
  return Object.keys(PACKAGES).find((name) => PACKAGES[name]?.split(' ').includes(command));
}

/** Programs that are often called with plain words alone, and for which we know no cure. */
const OTHERS =
  /^(yarn|pnpm|bun|deno|gulp|grunt|bower|webpack|vite|rollup|tsc|ng|hugo|jekyll|mkdocs|composer|bundle|rake|mvn|gradle|sbt|bazel|dotnet|qmake|zig|python|poetry|uv|docker|rustup|conan)$/;

export function isKnownProgram(command: string): boolean {
  return OTHERS.test(command) || packageOfCommand(command) !== undefined;
}

export function toolCure(command: string, debianPackage: string): string {
  const setting = Object.hasOwn(SUPPLIED, command) && SUPPLIED[command];
  if (setting)
    return `No script of this project seemed to call \`${command}\`: add \`${setting}: auto\` to this project in synobuild.yaml.`;
  return `\`${command}\` is in ${debianPackage}: add \`tools: [${debianPackage}]\` to this project in synobuild.yaml.`;
}
