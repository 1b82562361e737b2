# shellcheck shell=bash disable=SC2154
# Stands in for GNU ld: runs zig's LLD with GNU ld's defaults.
# Sourced by the launchers of make-toolchain.sh, which set the toolchain's settings.

args=()
inputs=()
wants_cxx=
position_independent=
# libgcc.a is one object, so its unused sections must go.
final=(--gc-sections -z nostart-stop-gc)

while (($#)); do
    case $1 in
    --synobuild-static)
        echo "${0##*/}: error: the open toolchain has no static glibc, so -static cannot work." \
            "Link dynamically, or build with --toolchain synology." >&2
        exit 1
        ;;
    -dynamic-linker) # Only clang's own choice is replaced.
        if [[ $2 == /lib*/ld* ]]; then args+=("$1" "$loader"); else args+=("$1" "$2"); fi
        shift
        ;;
    --hash-style=gnu) args+=(--hash-style=both) ;;
    -lc++ | -lstdc++ | -lsupc++) wants_cxx=yes && args+=(-lc++ --push-state --as-needed -lpthread -lrt --pop-state) ;;
    -lgcc_eh) args+=("$1" --push-state --as-needed -ldl --pop-state) ;;
    -shared | -pie) position_independent=yes && args+=("$1") ;;
    -r | -i | --relocatable) final=() && args+=("$1") ;;
    -o) args+=("$1" "$2") && shift ;;
    *) inputs+=("$1") && args+=("$1") ;;
    esac
    shift
done

# Prints every object and static library that the command line names.
linked_files() {
    local input folder folders=("$sysroot/usr/lib")
    for input in "${inputs[@]}"; do
        if [[ $input == -L?* ]]; then folders+=("${input#-L}"); fi
    done
    for input in "${inputs[@]}"; do
        case $input in
        -lc | -lm | -lgcc) ;;
        -l*) for folder in "${folders[@]}"; do printf '%s\0' "$folder/lib${input#-l}".{a,so}; done ;;
        -*) ;;
        *) printf '%s\0' "$input" ;;
        esac
    done
}

# Every configure run links an empty C++ program, which should not have to wait for the library.
uses_cxx_library() {
    [[ " ${inputs[*]}" == *' @'* || " ${inputs[*]}" == *' -plugin-opt'* ]] ||
        linked_files | xargs -0 nm -u 2>/dev/null | grep -v '__cxa_\(atexit\|finalize\)' |
        grep -qE ' (_Z|__cxa_|__gxx_|__dynamic_cast)'
}

# The host makes it once for all steps. In a shell, it is made on the spot.
obtain_cxx_library() {
    local log
    # shellcheck source=../step/ask-for-part.sh
    . /.synobuild/step/ask-for-part.sh
    __ask_for_part "$toolchain_id"
    # Its output stays out of the way: configure scripts take any text on stderr for a failure.
    log=$(env -i PATH=/usr/bin flock /opt/synobuild /opt/synobuild/open/make-cxx-library.sh "$prefix" "$cxx_folder" 2>&1) ||
        { echo "$log" >&2 && exit 1; }
}

if [[ $wants_cxx ]]; then
    cxx_folder=/opt/synobuild/libc++/$toolchain_id
    if [[ ! -f $cxx_folder/libc++.a ]] && uses_cxx_library; then obtain_cxx_library; fi
    if [[ -f $cxx_folder/libc++.a ]]; then args=(-L"$cxx_folder" "${args[@]}"); fi
fi

link=(/opt/zig/zig ld.lld -m "$emulation" --sysroot="$sysroot" --hash-style=both --disable-new-dtags --undefined-version
    --allow-shlib-undefined "${final[@]}" "${args[@]}" -L"$sysroot/usr/lib" -L"$sysroot/lib")
[[ $position_independent ]] || exec "${link[@]}"

# GNU ld lets code that is not position independent into a library. LLD does too if asked,
# but then marks the library as needing writable code whether or not it does.
{ complaints=$("${link[@]}" 2>&1 >&3); } 3>&1
status=$?
if ((status != 0)) && [[ $complaints == *'recompile with -fPIC'* ]]; then exec "${link[@]}" -z notext; fi
if [[ $complaints ]]; then echo "$complaints" >&2; fi
exit $status
