# shellcheck shell=bash disable=SC2154
# Runs a package's scripts as DSM does, and records what they do.

events=0
answers=()

# Starts an event's folder. Usage: record NAME STATUS
record() {
    printf -v event '/.synobuild/out/%04d' $((++events))
    mkdir "$event"
    printf '%s\n' "$stage" "$1" "$2" >"$event/what"
}

# Writes the package's processes to a file, and fails if there are none. A pipe would add processes of our own.
list_processes() {
    ps -e -ww -o pid=,ppid=,stat=,args= >/.synobuild/rehearsal/ps
    awk -v own=$$ '$1 > own && $2 != own && $3 !~ /^Z/ && ++count <= 20 { $1 = $2 = $3 = ""; print substr($0, 4, 200) }' \
        /.synobuild/rehearsal/ps | sed -E 's|^/usr/local/emulators/[^ ]+ -L [^ ]+ -0 ([^ ]+) [^ ]+|\1|' >"$1"
    [ -s "$1" ]
}

# Usage: become USER sets $becoming to a command that runs its arguments so.
become() {
    becoming=()
    if [ "$1" = root ]; then return; fi
    if [ "$has_users" ]; then
        becoming=(setpriv --reuid "$uid" --regid "$uid" --clear-groups)
        return
    fi
    # With one user id to go round, a read-only root takes the place of permissions.
    local folder
    becoming=(bwrap --unshare-user --uid "$uid" --gid "$uid" --ro-bind / / --dev-bind /dev /dev --bind /proc /proc)
    for folder in /tmp /var/tmp "${own_folders[@]}"; do becoming+=(--bind-try "$folder" "$folder"); done
}

# Usage: execute NAME USER COMMAND...
execute() {
    local name=$1 status
    become "$2"
    shift 2
    install -m 666 /dev/null "$SYNOPKG_TEMP_LOGFILE"
    rm -f /tmp/.output
    install -m 666 /dev/null /tmp/.output
    local started=$SECONDS
    PATH=/sbin:/bin:/usr/sbin:/usr/bin:/usr/syno/sbin:/usr/syno/bin:/usr/local/sbin:/usr/local/bin
    timeout -k 1 "$REHEARSAL_TIMEOUT" "${becoming[@]}" env PATH="/usr/syno/stubs:$PATH" "${answers[@]}" "$@" </dev/null >>/tmp/.output 2>&1
    status=$?
    if ((status == 124 || status == 137)) && ((SECONDS - started >= REHEARSAL_TIMEOUT)); then record "$name" timeout; else record "$name" $status; fi
    tail -c 4000 /tmp/.output >"$event/output"
    head -c 4000 "$SYNOPKG_TEMP_LOGFILE" >"$event/message" 2>/dev/null
    return $status
}

# Usage: run_script FOLDER SCRIPT [ARGUMENT]
run_script() {
    local script=$1/scripts/$2 action=${3:-$2} user=package roots=$1/root-actions
    [ -f "$script" ] || return 0
    [ "$1" = "$installed" ] || roots=$package/root-actions
    if grep -qx -- "$action" "$roots"; then user=root; fi
    execute "$action" $user "$script" ${3:+"$3"}
}

# Asks for the status, and looks for itself. Usage: look MOMENT
look() {
    SYNOPKG_PKG_STATUS='' run_script "$installed" start-stop-status status
    record "$1" $?
    list_processes "$event/processes"
    cat /proc/net/tcp /proc/net/tcp6 2>/dev/null | awk '$4 == "0A" { sub(/.*:/, "", $2); print $2 }' >"$event/ports"
}

# Takes the defaults of a wizard, which a script may have to write first. Usage: answer_wizard KIND PACKAGE_FOLDER JSON_FOLDER
answer_wizard() {
    local json=$3/wizard-$1.json script pair
    answers=()
    for script in "$2/WIZARD_UIFILES/$1"_uifile{_enu,}.sh; do
        [ -f "$script" ] || continue
        execute "$1 wizard" "$REHEARSAL_WIZARD_USER" "$script" && json=$SYNOPKG_TEMP_LOGFILE
        : >"$event/message"
        break
    done
    if [ -s "$json" ]; then
        jq -j -f "$here/wizard-defaults.jq" "$json" >/tmp/.answers 2>/dev/null || record "$1 wizard" unreadable
        while IFS= read -r -d '' pair; do answers+=("$pair"); done </tmp/.answers
    fi
    while IFS= read -r -d '' pair; do answers+=("$pair"); done <"$inputs/answers"
}
