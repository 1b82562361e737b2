# Words for names that the source knows. They stand here because a comment below docker/ would change cache keys.
# "make docs" fails on a name that is missing here, or that the source has lost. An entry with ~ is left out of the manual.

# The page that tells more.
commands:
  build: '#build'
  shell: '#shell'
  explain: diagnostics.md
  deps, why, graph: graphs.md
  platforms: platforms.md
  cache: caching.md
  libraries: libraries.md
  audit: audit.md
  nightly: nightly.md
  serve: package-source.md
  lint: lint.md
  init, inspect, sign, verify: packages.md
  update, eject: spk-yaml.md
  vendor: debian.md
  rehearse: rehearsal.md
  install, nas: nas.md
  env: toolchains.md
  doctor, completion: ~

environment:
  SYNOBUILD_HOME: >-
    The store. Default: `synobuild` in `$XDG_CACHE_HOME`, else in `~/.cache` (`~/Library/Caches` on macOS, `%LOCALAPPDATA%` on Windows)
  SYNOBUILD_CACHE_SIZE: "[Size limit](caching.md#the-size-of-the-store) for the store's results. Default: `20G`"
  SYNOBUILD_LOG_SIZE: "Size limit for one step's output. Default: `2G`"
  SYNOBUILD_CACHE: The same as `--cache`
  SYNOBUILD_DEBIAN_MIRROR, SYNOBUILD_DEBIAN_SECURITY_MIRROR, SYNOBUILD_DEBIAN_ARCHIVE, SYNOBUILD_DEBIAN_SNAPSHOT: Where [Debian's files](debian.md) come from
  SYNOBUILD_BUILD_MACHINE: '`amd64` or `arm64`: the CPU that the base and compilers [are for](hosts.md#arm-hosts)'
  SYNOBUILD_CONDA_FORGE: "The conda-forge channel, for [old glibcs](rehearsal.md#libraries). Default: your conda client's"
  SYNOBUILD_TOOLKIT_MIRROR, SYNOBUILD_TOOLKIT_API: Where [Synology's tarballs](synology-toolkits.md#downloads) come from
  SYNOBUILD_SIGNING_KEY, SYNOBUILD_SIGNING_PASSPHRASE: The key to [sign](packages.md#sign-and-verify) with, and its passphrase
  SOURCE_DATE_EPOCH: The date written into packages, in seconds since 1970
  NO_COLOR, FORCE_COLOR: Turn colours off or on
  NODE_EXTRA_CA_CERTS: A file of more CA certificates, for a mirror or proxy
  DOCKER_HOST: With related variables, as for the docker CLI
  all_proxy, no_proxy: With `http_proxy` and `https_proxy`, [as for curl](hosts.md#proxies)
  # synobuild sets these for its own scripts and programs.
  SYNOBUILD_RUN, SYNOBUILD_NATIVE, SYNOBUILD_TOP, SYNOBUILD_KEEP_OWNERS, SYNOBUILD_NODE_ARCH: ~

script variables:
  CC, CXX, LD, AR, RANLIB, NM, READELF, STRIP, STRIP_ORI: The target's tools
  CFLAGS, CXXFLAGS, LDFLAGS: Their flags
  ConfigOpt: The host, target and build options for `./configure`
  HOST: The target's triple
  CROSS_COMPILE, ToolChainPrefix: The tools' path, up to `gcc`
  ToolChainDir, ToolChainBin: The compiler's folder, and its `bin`
  ToolChainSysRoot: The sysroot
  ToolChainInclude, ToolChainSysInclude, ToolChainLib: Its `usr/include` (both), and its `lib`
  SysRootPrefix, SysRootInclude, SysRootLib, SysRootBin: Its `usr`, and the folders in that
  JOBS, MAKE_FLAGS: The number of jobs, and make's flags for it
  PATH: The search path
  CONFIG_SITE: Answers for a `configure` that cross-compiles
  SYNOBUILD_RUN, SYNOBUILD_NATIVE: '[Prefixes](build-systems.md) that run a NAS program, or build for this machine'
  PKG_CONFIG_PATH: '`/usr/syno/lib/pkgconfig`'
  PLATFORM_ABBR, BUILD_OPT: The platform's name, and that with two dashes before it
  SYNO_PLATFORM: The platform's macro name
  BUILD_TARGET, PLAT_FLAGS: The same, and the platform's defines as flags
  PLATFORM_FAMILY, ARCH: The family's macro name, and the kernel's name for the CPU
  BUILD_ARCH: 32 or 64
  KSRC, KDIR, KSP, KERNEL_SEARCH_PATH, KernelDir: The kernel tree of Synology's toolkit
  DSM_SHLIB_MAJOR, DSM_SHLIB_MINOR, DSM_BUILD_NUM: DSM's version and build number
  PRODUCT_VERSION, SMALLFIX_NUM, PACKING, PACKING_ID: More of DSM's version
  PRODUCT, DSM_STAGE, VERSION_FILE: '`DSM`, `release` and `/PkgVersion`'
  ThisProj: The project's name
  BuildingProj: The same
  PackageName: The project that you asked for
  SOURCE_DIR, SourceDir, ConfDir: '`/source` (both), and `SynoBuildConf`'
  ScriptsDir: '`/pkgscripts-ng`, or `/pkgscripts` on DSM 4 and 5'
  DebDevDir: Where `install-dev` puts files for the sysroot
  InstallDevLayout, MakeClean: Arguments for a `make install` into that, and `Yes`
  TmpInstDir: '`/tmp/_install`, where `install` stages files'
  SynoInstallLayout: Arguments for a `make install` into that
  NOSTRIP: Set only for a debug package
  IsDebugBuild, DebType: '`N` and `bin`, or for a debug package `Y` and `debug`'
  Prefix, BinDir, LibDir, IncludeDir, ShareDir: '`/usr`, and the folders in it'
  SynoDir, SynoBinDir, SynoLibDir, SynoLib64Dir, SynoIncludeDir, SynoShareDir: '`/usr/syno` and its folders, but `/usr` in a build step from DSM 6 on'
  ImageDir, TarBallDir, DebugTarBallDir, DebDir, DebPkgDir, LogDir: '`/image`, `/deb`, folders in those, and `/logs`'

helpers:
  pkg_dump_info: Prints INFO from the shell variables that are named like its keys
  pkg_make_package PAYLOAD FOLDER, pkg_make_inner_tarball: Packs `PAYLOAD` into `FOLDER/package.tgz`
  pkg_make_spk FOLDER OUTPUT [NAME]: Packs `FOLDER`, which has INFO, into an .spk in `OUTPUT`
  pkg_get_platform, pkg_get_platform_family, pkg_get_unified_platform: Print an `arch` for the platform, its family, or all platforms that are compatible
  pkg_get_spk_platform, pkg_get_spk_unified_platform: Print the first and the last as a file's name has them
  pkg_get_spk_name [INFO] [NAME], pkg_get_spk_family_name, pkg_get_spk_unified_name: "Print the .spk's file name. Default: `$PKG_DIR/INFO`"
  plat_to_family ARCH, plat_to_unified_plat ARCH: Print another platform's family, or its compatible platforms
  pkg_get_string FILE SECTION KEY [VALUE...]: Prints a text of a strings file, with values for `{0}` and so on
  pkg_get_dsm_buildnum [FILE]: Prints DSM's build number
  pkg_get_os_name, pkg_get_product_name: Print `DSM` and `Synology NAS`
  pkg_get_tar_option: Prints `czf` up to DSM 5.2, else `cJf`
  get_var_from_envmak NAME [FILE]: Prints a value of `/env.mak`
  pkg_create_scripts [FOLDER]: Runs each `*.sh` there, and prints the names that it should make
  pkg_log TEXT, pkg_warn TEXT: Print to stderr, the second after `Error:`
  check_bash_ver_ge_4: Tests for bash 4 or later
  check_deprecate, check_necessary_field: Do nothing

functions:
  CheckErrorOut STATUS TEXT: Exits with that message, unless `STATUS` is 0
  CheckInList WORD LIST...: Tests whether the list has the word
  INFO TEXT, WARNING TEXT, ERROR TEXT: Print a tagged line
  TimeCost COMMAND..., ShowTimeCost START END [TEXT]: Print how long something took
  DetectCPUCount: Prints `$JOBS`
  Is64BitPlatform, Is32BitProject NAME, Is64BitProject NAME: Test the width
  GetDSMMajorNumber, GetDSMMinorNumber, GetDSMBuildNumber, GetDSMSmallfixNumber, GetDSMProductVersion, GetDSMPacking, GetDSMPackingID: Print a value of `/PkgVersion`
  ReplaceSynoSysRoot FILE...: Replaces `@SYNO_SYSROOT@` with the sysroot
  InstallPreparePkgDir ROOT "FOLDER[:MODE] ...": Makes folders
  InstallPkgFiles ROOT FOLDER MODE "FILE[:NAME] ...": Copies files, and strips programs
  InstallPrepareDir, InstallFiles: The same two, with `$TmpInstDir` as `ROOT`
  DoInstall: Stages what `INSTALL_DIRS`, `INSTALL_BIN`, `INSTALL_LIB` and their kin list
  SkipThisProject: Lets `install` end without a package
