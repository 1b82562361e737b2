# shellcheck shell=bash disable=SC2154
# The end of each launcher that nas.sh writes.
exec "$named" -L "$root" ${cpu:+-cpu "$cpu"} -0 "$0" "$real" "$@"
