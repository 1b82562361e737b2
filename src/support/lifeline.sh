#!/bin/sh
# Becomes a program, which gets a signal if descriptor 3 closes without a line: synobuild has then died.
# A parent-death signal would miss a death that came before it was asked for.
# Usage: lifeline.sh SIGNAL PROGRAM...
{ read -r _ <&3 || kill -s "$1" -- -$$ || kill -s "$1" $$; } >/dev/null 2>&1 &
shift
exec "$@" 3<&-
