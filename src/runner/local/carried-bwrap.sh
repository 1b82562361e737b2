#!/bin/bash
# Starts the bubblewrap beside this file with Debian's own libraries, whatever the host has.
exec "${0%/*}"/ld-linux-* --library-path "${0%/*}" "${0%/*}/bubblewrap" "$@"
