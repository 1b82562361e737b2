# shellcheck shell=bash disable=SC2154
# Ends the step so that the host makes a part of the toolchain, out of any script's reach, and starts the step again.
# Fails where nothing would start again, as in a shell. Usage: __ask_for_part NAME
__ask_for_part() {
    local item
    # shellcheck source=/dev/null
    . /.synobuild/machine
    for item in $__absent_parts; do
        [[ ${item%:*} == "$1" ]] || continue
        kill -s "${item#*:}" "$(</.synobuild/pid)" 2>/dev/null && exec sleep 60
        # Another user may not signal the step, which then ends itself. See run.sh.
        echo "${item#*:}" >>/.synobuild/wanted
    done
    return 1
}
