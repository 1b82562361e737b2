# shellcheck shell=bash disable=SC2154
# Stands in for the platform's GCC: takes GCC's command line and runs zig's clang.
# Sourced by the launchers of make-toolchain.sh, which set $tool and the toolchain's settings.

args=()
late=()
links=yes
has_input=
position_independent=

# A folder of the build root is usually meant as that folder of the target.
add_search_path() {
    local flag=$1 folder=${2%/}
    case $flag$folder in
    -I/usr/include | -isystem/usr/include) late+=(-idirafter /usr/include) ;;
    -L/usr/lib | -L/usr/lib64 | -L/lib | -L/lib64) late+=(-L"$sysroot/usr/lib" -L/usr/lib) ;;
    *)
        if [[ $folder == /usr/* && -d $sysroot$folder ]]; then args+=("$flag$sysroot$folder"); fi
        args+=("$flag$2")
        ;;
    esac
}

while (($#)); do
    case $1 in
    -dumpmachine) exec echo "$triple" ;;
    -print-sysroot | --print-sysroot) exec echo "$sysroot" ;;
    -print-multi-os-directory | -print-multi-directory) exec echo . ;;
    -print-multiarch) exec echo ;;
    -print-prog-name=* | --print-prog-name=*)
        if [[ -x $prefix${1#*=} ]]; then exec echo "$prefix${1#*=}"; fi
        exec echo "${1#*=}"
        ;;
    -I | -L | -isystem) add_search_path "$1" "${2-}" && shift ;;
    -I/* | -L/*) add_search_path "${1:0:2}" "${1:2}" ;;
    -o | -x | -MF | -MT | -MQ | -Xlinker | -Xclang | -include | -D | -U) args+=("$1" "${2-}") && shift ;;
    -c | -S | -E | -M | -MM | -fsyntax-only) links= && args+=("$1") ;;
    -shared | -pie | -r) position_independent=yes && args+=("$1") ;;
    -static | --static | -static-pie) late+=('-Wl,--synobuild-static') ;;

    # CPUs that only GCC knows by these names.
    -mcpu=marvell-pj4 | -mtune=marvell-pj4 | -mcpu=marvell-f | -mtune=marvell-f) ;;
    -march=armv7-a+*) args+=(-march=armv7-a) ;;
    # The e500 gets soft-float code, which passes arguments as SPE code does.
    -mcpu=8548 | -mfloat-gprs=* | -mspe | -mspe=* | -mabi=spe) ;;
    -mhard-float) [[ $clang_target == powerpc-* ]] || args+=("$1") ;;

    # Tuning and diagnostics that clang refuses and that change no meaning.
    -ftree-vectorize | -fno-tree-vectorize) args+=("$1") ;;
    -fno-diagnostics-show-caret | -ftree-* | -fno-tree-* | -fipa-* | -fno-ipa-* | -fgraphite* | -floop-* | \
        -fvar-tracking* | -fno-var-tracking* | -fconserve-stack | -fno-aggressive-loop-optimizations | \
        -fno-strength-reduce | -fforce-mem | -fno-reorder-functions | -fno-toplevel-reorder | \
        -fno-lifetime-dse | -flifetime-dse* | -fpredictive-commoning | -fvect-cost-model* | -fsched-* | \
        -fuse-linker-plugin | -fuse-ld=* | -mthumb-interwork | -mno-thumb-interwork | -mapcs | -mapcs-frame | \
        -mno-sched-prolog | -mvectorize-with-neon-quad | -maccumulate-outgoing-args | \
        -mpreferred-stack-boundary=* | -shared-libgcc | -Wa,-mimplicit-it=thumb) ;;

    - | -l* | -Wl,* | [!-]*) has_input=yes && args+=("$1") ;;
    *) args+=("$1") ;;
    esac
    shift
done

# Warnings that GCC lacks, and errors that are warnings in the platform's GCC.
lenient=(-Qunused-arguments -Wno-unknown-warning-option -Wno-ignored-optimization-argument
    -Wno-deprecated-non-prototype -Wno-error=implicit-function-declaration -Wno-error=implicit-int
    -Wno-error=int-conversion -Wno-error=incompatible-function-pointer-types -Wno-error=return-mismatch
    -Wno-error=return-type -Wno-gcc-compat -Wno-c++11-narrowing -Wno-reserved-user-defined-literal -Wno-register)
if ((gcc_major < 10)); then lenient+=(-fcommon); fi

language=c
if [[ $tool == g++ || " ${args[*]} " == *.@(cc|cpp|cxx|C|c++)\ * || " ${args[*]} " == *' -x'?( )'c++'* ]]; then
    language=c++
fi

defaults=()
case $tool in
g++) defaults+=(--driver-mode=g++) ;;
cpp) defaults+=(--driver-mode=cpp) && links= ;;
esac
if [[ $language == c++ ]]; then
    defaults+=(-stdlib=libc++)
    # g++ also compiles .c files as C++, but a mixed gcc command line can take no one standard.
    if ((gcc_major < 11)) && [[ $tool == g++ && " ${args[*]} " != *' -x'?( )'c '* ]]; then defaults+=(-std=gnu++14); fi
elif ((gcc_major < 5)); then
    defaults+=(-std=gnu89)
fi

if [[ $links && $has_input ]]; then
    defaults+=(--ld-path="${prefix}ld" --rtlib=libgcc --unwindlib=libgcc -static-libgcc)
    [[ $position_independent ]] || defaults+=(-no-pie)
    late+=(-L"$sysroot/usr/local/lib")
fi

# -fPIC comes first, so that a static library can go into a shared one as it can with GNU ld.
set -- /opt/zig/zig clang --no-default-config --target="$clang_target" --sysroot="$sysroot" \
    -resource-dir /opt/zig/lib "${cpu_flags[@]}" -fPIC -gdwarf-4 -g0 "${lenient[@]}" "${defaults[@]}" \
    "${args[@]}" "${late[@]}"

# Absent while the toolchain is being made.
[[ -f /.synobuild/step/compile.sh ]] || exec "$@"
# shellcheck source=../step/compile.sh
. /.synobuild/step/compile.sh
CCACHE_COMPILERTYPE=clang __compile "string:$toolchain_id" "$@"
