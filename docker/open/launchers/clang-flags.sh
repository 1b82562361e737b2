# shellcheck shell=bash disable=SC2154
# Sourced by compiler.sh: the usual flags that only clang knows become a warning.

is_probe() {
    [[ " $* " == *@(conftest.|/CMakeTmp/|/CMakeScratch/|/meson-private/|\ /dev/null\ )* ]]
}

is_clang_warning() {
    case $1 in
    everything | most | documentation* | gnu* | c99-* | c11-extensions | c++98-compat* | c++11-narrowing | thread-safety* | \
        unknown-warning-option | unused-command-line-argument | ignored-optimization-argument | shorten-64-to-32 | \
        missing-variable-declarations | newline-eof | comma | conditional-uninitialized | covered-switch-default | \
        extra-semi-stmt | header-guard | header-hygiene | implicit-int-conversion | implicit-float-conversion | \
        incompatible-function-pointer-types | incompatible-pointer-types-discards-qualifiers | inconsistent-missing-* | \
        loop-analysis | range-loop-analysis | reserved-* | self-assign* | shadow-all | shadow-field* | sometimes-uninitialized | \
        string-conversion | string-plus-int | assign-enum | unreachable-code-* | unused-private-field | unused-lambda-capture | \
        used-but-marked-unused | weak-vtables | exit-time-destructors | global-constructors | deprecated-non-prototype | \
        return-mismatch | tautological-constant-* | nullability* | format-pedantic | bool-conversion | constant-conversion) ;;
    *) return 1 ;;
    esac
}

all_arguments=" $* "

# Usage: take_clang_flag FLAG REST... Fails for any other flag.
take_clang_flag() {
    local instead=
    case $1 in
    -Wl,--icf=* | -Wl,--?(no-)color-diagnostics* | -Wl,--thinlto-* | -Wl,--undefined-version) ;;
    -W[alp],*) return 1 ;;
    -Werror=* | -Wno-error=*) is_clang_warning "${1#*=}" || return 1 ;;
    -Wno-*) return 1 ;;
    -W*) is_clang_warning "${1:2}" || return 1 ;;
    -flto=@(thin|full)) instead=-flto ;;
    -gline-tables-only | -gmlt) instead=-g1 ;;
    -glldb | -gfull) instead=-g ;;
    -ferror-limit=*) instead=-fmax-errors=${1#*=} ;;
    -Xclang | -mllvm | -target | --target=* | -Qunused-arguments | ?(-)-stdlib=* | ?(-)-rtlib=* | ?(-)-unwindlib=* | \
        -fuse-ld=lld | -f?(no-)@(color-diagnostics|caret-diagnostics|integrated-as|standalone-debug|limit-debug-info) | \
        -f?(no-)@(vectorize|slp-vectorize|addrsig|strict-vtable-pointers|whole-program-vtables|spell-checking) | \
        -fansi-escape-codes | -fbracket-depth=* | -fmacro-backtrace-limit=* | -fdiagnostics-absolute-paths | \
        -ftime-trace* | ?(-no)-integrated-as | -R?(no-)pass*) ;;
    *) return 1 ;;
    esac
    # A configure script that asks in earnest whether the flag works is told the truth.
    if [[ $all_arguments == *' -Werror '* ]] && is_probe "$all_arguments"; then return 1; fi
    # CMake knows a refused flag by the first words.
    if [[ $instead ]]; then
        warn "unrecognized command-line option '$1' is clang's. GCC got $instead instead"
        args+=("$instead")
    else
        warn "unrecognized command-line option '$1' is clang's, and was left out"
    fi
}
