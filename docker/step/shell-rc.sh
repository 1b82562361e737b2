# shellcheck shell=bash disable=SC2154
# The start-up file of "synobuild shell".

# shellcheck source=setup.sh
. /.synobuild/step/setup.sh
PS1="$PLATFORM_ABBR-$DSM_SHLIB_MAJOR.$DSM_SHLIB_MINOR:\\w# "
echo 'Nothing done here is kept. To run a script as a build does: (. SynoBuildConf/build)'
