#!/bin/bash
# Makes a root of Synology's tarballs ready for builds. Usage: finish.sh GENERATION COMPILER_PREFIX...
set -e

generation=$1
shift
mkdir -p /source /tmp /root /usr/bin

if [ "$generation" = 6 ]; then
    for package in /*.deb; do
        [ -f "$package" ] || continue
        dpkg -i "$package"
        rm "$package"
    done
fi

for python in /usr/bin/python2.[0-9]; do
    for name in /usr/bin/python /usr/bin/python2; do
        if [ -x "$python" ] && [ ! -e $name ]; then ln -sf "$python" $name; fi
    done
done

# As in the open toolchain: projects write "#!/bin/sh" and then use bash, and hand files to DSM's web account.
[ /bin/sh -ef /bin/bash ] || ln -sf bash /bin/sh
grep -qs '^http:' /etc/passwd || echo 'http:x:1023:1023::/var/services/web:/bin/false' >>/etc/passwd
grep -qs '^http:' /etc/group || echo 'http:x:1023:' >>/etc/group

for prefix; do
    [ -e "${prefix}gcc" ] || continue
    [ -e "${prefix}cc" ] || ln -sf "${prefix##*/}gcc" "${prefix}cc"
    for name in {ccache,wrap}-{gcc,g++}; do
        rm -f "$prefix$name"
        cp "${0%/*}/compiler-wrapper.sh" "$prefix$name"
    done
done
