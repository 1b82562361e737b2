#!/bin/bash
# $SYNOBUILD_RUN: runs a program for the target under qemu, with the platform's CPU and a real glibc.
# shellcheck source=common.sh disable=SC2154
. /opt/synobuild/cross/common.sh

(($#)) || refuse "name a program, as in: \$SYNOBUILD_RUN ./selftest"
program=$(type -P -- "$1") || refuse "there is no program $1"

# Scripts, and the build machine's programs, run as they are.
read -r -a header <<<"$(od -An -v -tx1 -N20 "$program" | tr '\n' ' ')"
if [[ ${header[*]:0:4} != '7f 45 4c 46' || ${header[18]}${header[19]} != "$elf_machine" ]]; then exec "$@"; fi
case $program in /bin/* | /usr/bin/* | /opt/synobuild/*) exec "$@" ;; esac

need emulator "/opt/synobuild/emulator/$qemu"

# The open toolchain's own glibc only has stubs. Synology's is real.
choose_root() {
    local libc
    if [[ $toolchain == open ]]; then
        for root in $glibc_roots; do
            [[ -d $root ]] || continue
            # conda-forge's have no libcrypt.
            if [[ $root == */2.31-* || $root != */glibc/* ]] || ! grep -qs 'libcrypt\.so' "$program"; then return; fi
        done
        refuse "no glibc to run it on is deployed. Build the project once without --offline."
    fi
    libc=$(readlink -f "$($cc -print-file-name=libc.so.6)")
    if [[ $libc == "$sysroot"/* ]]; then root=$sysroot; else root=${libc%/lib*/*}; fi
    if [[ $root == /usr ]]; then root=/; fi
}

# What dependencies installed, without the stubs beside it.
show_libraries() {
    local folder file
    mkdir -p $scratch/lib
    for folder in "$sysroot"/{usr/local/lib,usr/lib,lib} /usr/{local/lib,syno/lib} "$scratch/usr/lib"; do
        for file in "$folder"/lib*.so*; do
            case ${file##*/} in
            libc.* | libm.* | libdl.* | librt.* | libpthread.* | libutil.* | libcrypt.* | libresolv.* | libnsl.* | libanl.* | libmvec.*) ;;
            libstdc++.so | libsupc++.so | libgomp.so | libgcc_s.so | libc++.so | libc++abi.so | libsynobuild*) ;;
            *) if [[ -e $file && ! -L $scratch/lib/${file##*/} ]]; then ln -s "$file" $scratch/lib 2>/dev/null; fi ;;
            esac
        done
    done
}

choose_root
[[ -d $scratch/lib ]] || show_installed_files
show_libraries
# qemu looks for each folder in the root first.
libraries=${LD_LIBRARY_PATH:+$LD_LIBRARY_PATH:}$glibc_folders:$scratch/lib
unset LD_LIBRARY_PATH
exec "/opt/synobuild/emulator/$qemu" -L "${root:-/}" ${qemu_cpu:+-cpu "$qemu_cpu"} -E "LD_LIBRARY_PATH=$libraries" -0 "$1" "$program" "${@:2}"
