#!/bin/bash
# Usage: customized.sh FILE call FUNCTION, or customized.sh FILE is-false VARIABLE

__action=$2 __name=$3
# shellcheck source=/dev/null
. "$1"
if [ "$__action" = is-false ]; then
    [ "${!__name-}" = false ]
elif [ "$(type -t "$__name")" = function ]; then
    "$__name"
fi
