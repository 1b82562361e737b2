# shellcheck shell=bash disable=SC2154
# Sourced by launchers/compiler.sh before a link that may need the e500's libstdc++ or libgomp.

if [[ ! -d /opt/synobuild/soft-float/cxx && -f /.synobuild/step/ask-for-part.sh ]]; then
    # The host makes them once for all steps. In a shell, they are made on the spot.
    # shellcheck source=../../step/ask-for-part.sh
    . /.synobuild/step/ask-for-part.sh
    __ask_for_part soft-float
    # Its output stays out of the way: configure scripts take any text on stderr for a failure.
    log=$(env -i PATH=/usr/bin flock /opt/synobuild /opt/synobuild/soft-float/make-cxx-library.sh 2>&1) ||
        { echo "$log" >&2 && exit 1; }
fi
