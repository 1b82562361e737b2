# shellcheck shell=bash disable=SC2154
# The start-up file of "synobuild shell".

# shellcheck source=setup.sh
. /.synobuild/step/setup.sh
# shellcheck source=/dev/null
if [ -f /.synobuild/replay/state ]; then . /.synobuild/replay/state; fi
if [[ $- == *i* ]]; then
    PS1="${PLATFORM_ABBR:-shared}-$DSM_SHLIB_MAJOR.$DSM_SHLIB_MINOR:\\w# "
    echo "Nothing done here is kept. To run a script as a build does:"
    echo "  (cd /source/$ThisProj && . SynoBuildConf/build)"
fi
