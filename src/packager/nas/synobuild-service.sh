# shellcheck shell=sh disable=SC2154
# Starts, watches and stops the services. A process is known as PID:START_TIME, as its id alone may be given out again.

# Sets $process for a PID that is alive.
identify() {
    process=$1 stat=''
    { read -r stat <"/proc/$1/stat"; } 2>/dev/null
    # shellcheck disable=SC2086
    set -- ${stat##*) }
    [ $# -gt 19 ] && { [ "$1" != Z ] || [ "${18}" -gt 1 ]; } && process=$process:${20}
}

is_alive() {
    identify "${1%:*}" && [ "$process" = "$1" ]
}

# Sets all that is known of a service. What was noted before the last boot does not count.
choose_service() {
    service=$1 state=$var/run/$1.service.pid log=$var/log/$1.log noted=''
    service_facts "$1"
    read -r boot </proc/sys/kernel/random/boot_id
    { read -r noted session watcher main <"$state"; } 2>/dev/null
    [ "$noted" = "$boot" ] || session=0 watcher=0 main=0
}

note_state() {
    echo "$boot $session $watcher $1" | replace "$state" 644
}

is_running() {
    choose_service "$1"
    if [ "$main" = forking ]; then is_alive "$watcher"; else is_alive "$main"; fi
}

all_run() {
    for name in $services; do is_running "$name" || return; done
}

# Prints these processes, those of the service's session, those with its mark, and all their children. The oldest comes first.
list_processes() {
    marked=$(grep -ls "SYNOBUILD_SERVICE=$package/$service/" /proc/[0-9]*/environ)
    cat /proc/[0-9]*/stat 2>/dev/null | (export known="$*" session marked && text processes) | sort -t : -k 2,2n -k 1,1n
}

# The program has ended well, so it may have left a daemon.
adopt() {
    note_state forking
    for _ in 1 2 3 4 5 6 7 8 9 10; do
        sleep 1
        if [ "$pid_file" ]; then pid=$(head -n 1 "$pid_file" 2>/dev/null | tr -cd 0-9); else pid=$(session=0 && list_processes | head -n 1); fi
        if [ "$pid" ] && identify "${pid%:*}"; then note_state "$process" && return; fi
        [ "$pid_file" ] || break
    done
    if [ ! "$pid_file" ]; then
        echo "It has left no process that could be found. A program that forks may need a pidFile in spk.yaml."
    elif [ -s "$pid_file" ]; then
        echo "The process that $pid_file names is not running."
    else
        echo "It has not written $pid_file. Have it write that file, or take pidFile out of spk.yaml."
    fi
}

watch() {
    read -r pid _ _ _ _ session _ </proc/self/stat
    [ "$session" = $$ ] || session=0
    identify "$pid"
    watcher=$process
    echo "[$(date '+%Y-%m-%d %H:%M:%S')] Starting $service"
    SYNOBUILD_SERVICE=$package/$service/ /bin/sh -e "$scripts/service-$service" &
    pid=$!
    trap '' TERM
    identify "$pid"
    note_state "$process"
    wait "$pid" 2>/dev/null
    status=$?
    echo "[$(date '+%Y-%m-%d %H:%M:%S')] $service exited with status $status"
    if [ $status = 0 ] && [ -f "$state" ]; then adopt; fi
}

# It outlasts the service, which would die of a closed pipe.
keep_log() {
    trap '' TERM
    load_settings
    export_values
    export log
    umask 077
    until text log 2>/dev/null; do sleep 1; done
}

supervise() {
    choose_service "$1"
    cd / || exit
    # Without setsid, the service stays in the session of whoever started it.
    [ "$2" ] || trap '' HUP
    watch 2>&1 | keep_log &
}

start_service() {
    choose_service "$1"
    if [ "$pid_file" ]; then rm -f "$pid_file"; fi
    if command -v setsid >/dev/null; then set -- setsid "$scripts/synobuild" supervise "$1" detached; else set -- "$scripts/synobuild" supervise "$1"; fi
    "$@" </dev/null >/dev/null 2>&1
    waited=0
    while sleep 1; do
        waited=$((waited + 1))
        if is_running "$service" && [ "$main" != forking ]; then
            [ $waited -lt "$start_wait" ] || return 0
        elif ! is_alive "$watcher" && { [ "$watcher" != 0 ] || [ $waited -ge 10 ]; }; then
            # It may have noted a daemon just before it ended.
            is_running "$service" || return 1
        fi
    done
}

start_services() {
    [ ! "$services" ] || make_folders "$var/run" "$var/log"
    for starting in $services; do start_service "$starting" || break; done
    all_run && return
    failed=$service failed_log=$log
    stop_services
    fail "$failed has ended right after its start. The end of $failed_log:$newline$(tail -n 12 "$failed_log")"
}

signal() {
    for process in $left; do kill "-$1" "${process%:*}" 2>/dev/null; done
}

# Waits until nothing is left, for at most this many seconds.
await_end() {
    read -r began _ </proc/uptime
    while left=$(list_processes "$left") && [ "$left" ]; do
        read -r now _ </proc/uptime
        [ $((${now%.*} - ${began%.*})) -le "$1" ] || return 1
        sleep 0.1 2>/dev/null || sleep 1
    done
}

stop_service() {
    choose_service "$1"
    left=$(list_processes "$main $watcher")
    rm -f "$state"
    [ "$left" ] || return 0
    signal TERM
    signal CONT
    await_end "$stop_wait" && return
    for _ in 1 2 3; do
        signal KILL
        await_end 2 && return
    done
    note_state "$main"
    echo "$1 cannot be stopped." >&2
    return 1
}

# The last one first.
stop_services() {
    reversed='' stopped=0
    for name in $services; do reversed="$name $reversed"; done
    for name in $reversed; do stop_service "$name" || stopped=1; done
    return $stopped
}
