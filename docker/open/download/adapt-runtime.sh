#!/bin/bash
# Makes GCC's static libraries fit for any glibc. Usage: adapt-runtime.sh BINUTILS_PREFIX FOLDER
set -euo pipefail

# What they ask of a recent glibc comes from sysroot/c/compat.c, under names that no configure check looks for.
options=()
for name in __cxa_thread_atexit_impl __libc_single_threaded __sched_cpucount _dl_find_object aligned_alloc arc4random \
    fchmodat fcntl64 fdopendir getentropy openat64 secure_getenv unlinkat utimensat; do
    options+=(--redefine-sym "$name=__synobuild_$name")
done

unique=$(mktemp)
for archive in "$2"/lib{gcc_eh,gcov,gomp,stdc++,stdc++fs,supc++}.a; do
    [[ -f $archive ]] || continue
    # Before glibc 2.11, the loader takes a unique symbol for a missing one.
    { echo _ && "${1}nm" "$archive" 2>/dev/null | awk '$2 == "u" { print $3 }'; } >"$unique"
    "${1}objcopy" -D "${options[@]}" --weaken-symbols="$unique" "$archive"
done
rm "$unique"
