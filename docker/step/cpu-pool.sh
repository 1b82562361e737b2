# shellcheck shell=bash disable=SC2154
# Shares the CPUs among the compilers of all steps.

# All steps see this folder, so it is read-only, which locks and pipes do not mind.
__pool=/.synobuild/cpus
# Steps that give way may have locks of their own. With the others', their slow compilers would hold the urgent ones up.
__wakes=$__pool/free __first_lock=0
if [[ $__has_own_cpus && -p $__pool/spare ]]; then __wakes=$__pool/spare __first_lock=$__cpus; fi

# A CPU is a lock on a file that all steps share, so a step that is killed loses none. The pipe only wakes a waiter
# and names a CPU worth trying: each byte is 64 + its number.
__offer_cpu() {
    local code
    printf -v code '%o' $((64 + $1))
    # shellcheck disable=SC2059
    printf "\\$code" >&251
}

# Linux may share the cores out by sessions first, and each step is one.
__give_way() {
    local tries=2
    renice -n 10 -p $$
    # The kernel takes one such write in a tenth of a second, from all steps together.
    until echo 10 >/proc/self/autogroup || [[ ! -w /proc/self/autogroup ]] || ((tries-- < 1)); do sleep 0.1; done
} >/dev/null 2>&1

# Called as a step starts, with the pipe kept open for as long as it runs.
__join_cpu_pool() {
    local cpu
    [ -p $__wakes ] || return 0
    exec 251<>$__wakes
    # Only into an empty pipe, or many steps would fill it.
    read -r -t 0 -u 251 && return
    for ((cpu = 0; cpu < __cpus; cpu++)); do __offer_cpu $cpu; done
}

__take_cpu() {
    local LC_ALL=C byte
    exec 251<>$__wakes
    while :; do
        if read -r -n 1 -t 2 -u 251 byte; then
            printf -v __cpu '%d' "'$byte"
            __cpu=$(((__cpu & 255) - 64))
            ((__cpu >= 0 && __cpu < __cpus)) || continue
        else
            __cpu=$((RANDOM % __cpus))
        fi
        exec 252<$__pool/$((__first_lock + __cpu))
        /usr/bin/flock -n 252 && return
    done
}

# Usage: __on_a_cpu COMMAND...
__on_a_cpu() {
    local __cpu='' status=0
    if [[ $__cpus != 0 && -p $__wakes && -x /usr/bin/flock ]]; then __take_cpu; fi
    "$@" || status=$?
    if [[ $__cpu ]]; then exec 252>&- && __offer_cpu "$__cpu"; fi
    return $status
}
