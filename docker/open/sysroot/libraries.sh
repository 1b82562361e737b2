# shellcheck shell=bash disable=SC2154
# Sourced by make.sh: fills the sysroot's library folders.

compile_c() {
    "${prefix}gcc" -std=gnu11 -O2 -fPIC -ffunction-sections -D_GNU_SOURCE -Wall -Werror -c "$@"
}

# Each part of a C file between "#ifdef ONLY_name" and "#endif" becomes a member, so that a program gets no more than it uses.
# Usage: add_members ARCHIVE FILE
add_members() {
    local name names
    mapfile -t names < <("${prefix}gcc" -E -P -D_GNU_SOURCE -DLIST_MEMBERS "$2" | sed -n 's/^ *MEMBER //p')
    for name in "${names[@]}"; do compile_c -fvisibility=hidden "-DONLY_$name" "$2" -o "$name.o"; done
    "${real}ar" rcsD "$1" "${names[@]/%/.o}"
}

# symbols.py has written each library's source and version script.
make_stubs() {
    local source name
    for source in stubs/*.s; do
        name=$(basename "$source" .s)
        "${prefix}as" "$source" -o "$source.o"
        "${prefix}ld" -shared -s -z max-page-size=4096 -soname "$name" --version-script "stubs/$name.map" "$source.o" -o "$sysroot/lib/$name"
        [[ $name == libc.so.6 || $name == ld* ]] || ln -s "../../lib/$name" "$lib/${name%%.*}.so"
    done
    echo "GROUP ( libc.so.6 libc_nonshared.a libsynobuild.a libatomic.a AS_NEEDED ( ${loader##*/} ) )" >"$lib/libc.so"
    # GCC looks for libraries in both folders, but for the members of a script in this one alone.
    ln -s ../../lib/{libc.so.6,"${loader##*/}"} "$lib"
}

# Debian's start files leave it to glibc 2.34 to run a program's constructors.
make_start_files() {
    local name
    cp "$debian"/{crt[in].o,crt{begin,end}*.o} "$lib"
    find "$debian" \( -name 'crtfastmath.o' -o -name 'crtprec*.o' \) -exec cp -t "$lib" {} +
    if ! glibc_before 34; then
        cp "$debian"/{,S,g}crt1.o "$lib"
        return
    fi
    compile_c "$here/c/start.c"
    for name in crt1 Scrt1 gcrt1; do
        "${real}objcopy" -R .note.ABI-tag --redefine-sym __libc_start_main=__synobuild_start_main "$debian/$name.o" bare.o
        "${prefix}ld" -r bare.o start.o -o "$lib/$name.o"
    done
}

make_nonshared() {
    cp "$debian"/lib{c,ssp}_nonshared.a "$lib"
    if glibc_before 33; then add_members "$lib/libc_nonshared.a" "$here/c/nonshared.c"; fi
    add_members "$lib/libsynobuild.a" "$here/c/compat.c"
}

# The runtime's .so files are scripts that name its archives, so that every way of asking for it links it statically.
make_runtime() {
    local runtime=$debian later=$debian name
    if [[ $soft_float ]]; then runtime=/opt/synobuild/soft-float/lib later=/opt/synobuild/soft-float/cxx; fi
    ln -s "$runtime"/lib{gcc,gcc_eh,gcov}.a "$lib"
    for name in stdc++ stdc++fs supc++ gomp quadmath; do
        if [[ -f $debian/lib$name.a ]]; then ln -s "$later/lib$name.a" "$lib"; fi
    done
    echo 'INPUT ( AS_NEEDED ( -lpthread -lrt -ldl -lm ) )' >"$lib/libsynobuild-needs.so"
    for name in stdc++ supc++ gomp; do
        echo "GROUP ( lib$name.a libsynobuild.a libatomic.a -lsynobuild-needs )" >"$lib/lib$name.so"
    done
    echo 'GROUP ( libgcc.a libgcc_eh.a )' >"$lib/libgcc_s.so"
    for name in c++ c++abi; do echo 'INPUT ( -lstdc++ )' >"$lib/lib$name.so"; done
    for name in pthread pthread_nonshared dl rt util anl ssp; do "${real}ar" rcD "$lib/lib$name.a"; done

    # Debian's for ARM holds code for several CPUs, and needs a loader that can choose.
    if [[ $soft_float || $debian_triple == arm-* ]]; then
        compile_c -fno-builtin -w "$here/c/atomic.c"
        "${real}ar" rcsD "$lib/libatomic.a" atomic.o
    else
        ln -s "$debian/libatomic.a" "$lib"
    fi
    if [[ $debian_triple == arm-linux-gnueabi ]]; then
        compile_c -march=armv5te "$here/c/sync-64.c" -o linux-atomic-64bit.o
        replace_member libgcc.a linux-atomic-64bit.o
    elif [[ $debian_triple != arm-* ]]; then
        compile_c "$here/c/wake-unwinder.c"
        "${real}ar" p "$lib/libgcc_eh.a" unwind-dw2.o >bare.o
        "${prefix}ld" -r bare.o wake-unwinder.o -o unwind-dw2.o
        replace_member libgcc_eh.a unwind-dw2.o
    fi
}

# Usage: replace_member ARCHIVE OBJECT
replace_member() {
    cp --remove-destination "$(readlink "$lib/$1")" "$lib/$1"
    "${real}ar" rsD "$lib/$1" "$2"
}

# For -static there is only Debian's glibc. What the target's lacks gets another name, to match the headers.
make_static_glibc() {
    local name archive
    [[ ! $soft_float ]] || return 0
    mkdir "$lib/static"
    cp "$debian"/{,g}crt1.o "$lib/static"
    find "$debian" -name '*rcrt1.o' -exec cp -t "$lib/static" {} +
    for name in c m resolv; do
        archive=$debian/lib$name.a
        if [[ -f $debian/lib$name-2.36.a ]]; then archive=$debian/lib$name-2.36.a; fi
        if [[ -s static-names ]]; then
            "${real}objcopy" -D --redefine-syms=static-names "$archive" "$lib/static/lib$name-2.36.a"
        else
            ln -s "$archive" "$lib/static/lib$name-2.36.a"
        fi
        echo "GROUP ( lib$name-2.36.a libsynobuild.a libatomic.a )" >"$lib/static/lib$name.a"
    done
}
