# shellcheck shell=bash
# Writing INFO. The locals start with __ because every plain name may be one of the caller's keys.

# Usage: pkg_get_string FILE SECTION KEY [VALUE...]
pkg_get_string() {
    local __text __index=0 __value
    if [ ! -f "${1-}" ]; then
        __pkg_fail "there is no strings file ${1-}"
        return
    fi
    __text=$(awk -v section="[${2-}]" -v key="${3-}" '
        { sub(/\r$/, ""); sub(/^\357\273\277/, "") }
        /^[ \t]*\[/ { inside = $1 == section; next }
        inside && match($0, /[ \t]*=[ \t]*"/) {
            name = substr($0, 1, RSTART - 1); text = substr($0, RSTART + RLENGTH)
            sub(/^[ \t]+/, "", name); sub(/"[^"]*$/, "", text)
            if (name == key) { print text; exit }
        }' "$1")
    for __value in "${@:4}"; do
        case $__text in
        *"{$__index}"*) __text=${__text%%"{$__index}"*}$__value${__text#*"{$__index}"} ;;
        esac
        __index=$((__index + 1))
    done
    __text=${__text//_DISKSTATION_/Synology NAS}
    printf '%s\n' "${__text//_OSNAME_/DSM}"
}

# Prints one line of INFO, with runs of blanks collapsed and bare quotes escaped.
__pkg_info_line() {
    local IFS=$' \t\n\r' __words
    [ -n "$2" ] || return 0
    read -r -d '' -a __words <<<"$2" || true
    case ${__words[*]-} in
    '') ;;
    *\"*) printf '%s="%s"\n' "$1" "$(printf '%s' "${__words[*]}" | sed 's/\\\?"/\\"/g')" ;;
    *) printf '%s="%s"\n' "$1" "${__words[*]}" ;;
    esac
}

# Prints a variable's value, or else the text that the strings files hold for it.
__pkg_translated_line() {
    local __name=$1$2 __section=$1_sec __key=$1_key __language=${2#_}
    local __file=${UISTRING_PATH-}/${__language:-enu}/strings
    if [ -n "${!__section-}" ] && [ -n "${!__key-}" ] && [ -f "$__file" ] && [ -z "${2:+${!__name-}}" ]; then
        __pkg_info_line "$__name" "$(pkg_get_string "$__file" "${!__section}" "${!__key}")"
    else
        __pkg_info_line "$__name" "${!__name-}"
    fi
}

pkg_dump_info() { __pkg_untraced __pkg_dump_info; }

__pkg_dump_info() {
    local __key __language
    for __key in package version maintainer maintainer_url distributor distributor_url arch exclude_arch model \
        exclude_model admin{protocol,url,port} firmware dsmuidir dsmapp{name,page,launchname} checkport allow_altport \
        startable helpurl report_url support_{center,url,move} install_{reboot,dep_packages,conflict_packages} \
        install_dep_services {instuninst,startstop}_restart_services start_dep_services \
        silent_{install,upgrade,uninstall} install_type checksum package_icon{,_120,_128,_144,_256} thirdparty \
        support_conf_folder log_collector support_aaprofile auto_upgrade_from offline_install precheckstartstop \
        os_{min,max}_ver beta ctl_{stop,install,uninstall} install_{break,replace,provide}_packages \
        use_deprecated_replace_mechanism install_on_cold_storage reloadui changelog; do
        [ -z "${!__key-}" ] || __pkg_info_line "$__key" "${!__key-}"
    done
    for __language in '' _{enu,cht,chs,krn,ger,fre,ita,spn,jpn,dan,nor,sve,nld,rus,plk,ptb,ptg,hun,trk,csy,tha}; do
        for __key in {description,displayname}$__language; do
            [ -z "${!__key-}${description_sec-}${displayname_sec-}" ] || __pkg_translated_line "${__key%%_*}" "$__language"
        done
    done
}

check_bash_ver_ge_4() { [ "${BASH_VERSINFO[0]}" -ge 4 ]; }
check_deprecate() { :; }
check_necessary_field() { :; }
