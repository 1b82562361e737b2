#!/bin/bash
# Writes the tar of a small Debian root that has apt, with mmdebstrap. Usage: bootstrap-root.sh OUTPUT.tar ARCHITECTURE
set -euo pipefail

# shellcheck source=mmdebstrap.sh
. "${0%/*}/mmdebstrap.sh"
make_root - --verbose --architectures="$2" --format=tar --skip=output/dev --include=apt >"$1"
