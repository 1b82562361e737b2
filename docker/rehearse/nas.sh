# shellcheck shell=bash disable=SC2034,SC2154
# The folders, accounts and commands of a NAS.

uid=100500
own_folders=()

is_dsm7() { ((SYNOPKG_DSM_VERSION_MAJOR >= 7)); }

# Gives folders to the package's user, and makes them if need be.
own() {
    mkdir -p "$@"
    chown -R $uid:$uid "$@"
    own_folders+=("$@")
}

make_nas() {
    local name
    installed=/var/packages/$SYNOPKG_PKGNAME
    mkdir -p "$installed" /volume1/@appstore /usr/syno/{bin,sbin,stubs,synoman/webman/3rdparty} /etc.defaults /var/log/packages
    own "$unpacked" /volume1/@tmp/pkgupgrade
    if [ -f /etc/VERSION ]; then return; fi

    if setpriv --reuid $uid true 2>/dev/null; then has_users=yes; fi
    echo "$REHEARSAL_USER:x:$uid:$uid::$installed/home:/sbin/nologin" >>/etc/passwd
    echo "$REHEARSAL_GROUP:x:$uid:" >>/etc/group
    printf '%s="%s"\n' majorversion "$SYNOPKG_DSM_VERSION_MAJOR" minorversion "$SYNOPKG_DSM_VERSION_MINOR" \
        productversion "$SYNOPKG_DSM_VERSION_MAJOR.$SYNOPKG_DSM_VERSION_MINOR" buildnumber "$SYNOPKG_DSM_VERSION_BUILD" |
        tee /etc/VERSION >/etc.defaults/VERSION
    printf '%s="%s"\n' unique "synology_${SYNOPKG_DSM_ARCH}_rehearsal" language enu | tee /etc/synoinfo.conf >/etc.defaults/synoinfo.conf
    install -m 755 "$here/dsm-command.sh" /usr/syno/stubs/dsm-command
    for name in servicetool pkgindexer_{add,del} syno{dsmnotify,user,group,share,acltool,logset1,service,servicectl,systemctl,pkg} \
        {get_key_value,synogetkeyvalue,synosetkeyvalue}; do
        ln -s ../stubs/dsm-command "/usr/syno/bin/$name"
        ln -s ../stubs/dsm-command "/usr/syno/sbin/$name"
    done
    ln -s /usr/syno/stubs/dsm-command /bin/get_key_value
    for name in insmod rmmod lsmod uname; do ln -s dsm-command "/usr/syno/stubs/$name"; done
    make_emulator_root
}

# Usage: link_folder LINK FOLDER
link_folder() {
    own "$2"
    ln -sfn "$2" "$installed/$1"
}

make_package_folders() {
    link_folder target "$SYNOPKG_PKGDEST"
    if is_dsm7; then
        link_folder etc "/volume1/@appconf/$SYNOPKG_PKGNAME"
        link_folder var "$SYNOPKG_PKGVAR"
        link_folder tmp "$SYNOPKG_PKGTMP"
        link_folder home "$SYNOPKG_PKGHOME"
    else
        link_folder etc "/usr/syno/etc/packages/$SYNOPKG_PKGNAME"
    fi
    if [ "$REHEARSAL_UI" ]; then ln -sfn "$SYNOPKG_PKGDEST/$REHEARSAL_UI" "/usr/syno/synoman/webman/3rdparty/$SYNOPKG_PKGNAME"; fi
}

# Usage: make_share rw|ro NAME
make_share() {
    # An upgrade's wizard need not ask for the name again, and the share is there by then.
    [[ $2 && $2 != *[/\{]* && $2 != [.@]* ]] || return 0
    if [ "$1" = rw ]; then own "/volume1/$2"; else mkdir -p "/volume1/$2"; fi
    if is_dsm7; then
        mkdir -p "$installed/shares"
        ln -sfn "/volume1/$2" "$installed/shares/$2"
    fi
}

# Two of the workers of conf/resource.
acquire_resources() {
    local kind path share
    [ -f "$1" ] || return 0
    for kind in bin lib etc; do
        while IFS= read -r path; do
            ln -sfn "$installed/target/$path" "/usr/local/$kind/${path##*/}"
        done < <(jq -r --arg kind $kind '."usr-local-linker"[$kind][]?' "$1")
    done
    while IFS= read -r share; do
        make_share "${share%% *}" "${share#* }"
    done < <(env "${answers[@]}" jq -r -f "$here/shares.jq" "$1")
}

# Debian's glibc for each CPU, where qemu looks for it. Its empty cache hides the host's.
make_emulator_root() {
    local root
    for root in /usr/{aarch64,arm,i686,powerpc}-linux-gnu*; do
        mkdir -p "$root/etc"
        : >"$root/etc/ld.so.cache"
    done
    ln -s ld-linux-armhf.so.3 /usr/arm-linux-gnueabihf/lib/ld-linux.so.3
}

# A launcher takes the place of each foreign program, as nothing may be registered with the kernel.
# The list has PATH, QEMU, ROOT and CPU of each, all ended by a NUL.
emulate_foreign_programs() {
    local path qemu root cpu program real named count=0
    while IFS= read -r -d '' path && IFS= read -r -d '' qemu && IFS= read -r -d '' root && IFS= read -r -d '' cpu; do
        program=$SYNOPKG_PKGDEST/$path
        real=${program%/*}/.${program##*/}.elf
        # qemu runs under the program's name, for pidof and killall.
        named=/usr/local/emulators/$((++count))/${program##*/}
        mkdir -p "${named%/*}"
        ln -sf "$qemu" "$named"
        cp -p "$program" "$real"
        { echo '#!/bin/bash' && declare -p named root cpu real && cat "$here/launcher.sh"; } >"$program"
    done <"$1"
}
