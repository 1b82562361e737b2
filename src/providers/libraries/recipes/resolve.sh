# shellcheck shell=bash disable=SC2154
# Sourced after download/debian.sh.

recipes=${BASH_SOURCE[0]%/*}
export PYTHONDONTWRITEBYTECODE=1
# shellcheck source=index.sh
. "$recipes/index.sh"

# Usage: resolve REQUEST.json ANSWER.json, after use_architecture.
resolve() {
    local status=0
    python3 "$recipes/resolve.py" "$work/available" "$work/files" <"$1" >"$2" || status=$?
    ((status == 3)) || return $status
    list_files
    python3 "$recipes/resolve.py" "$work/available" "$work/files" <"$1" >"$2"
}
