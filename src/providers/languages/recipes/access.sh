# shellcheck shell=bash
# Sourced by the scripts that fetch: takes on the user's proxies and certificates, from dependencies.ts.
set -euo pipefail

here=${BASH_SOURCE[0]%/*}
said=/.synobuild/work/said
mkdir -p ${said%/*}
while IFS= read -r -d '' pair; do export "${pair?}"; done <"$here/variables"
cat /etc/ssl/certs/ca-certificates.crt >>"$here/certificates.pem"
export {SSL_CERT_FILE,GIT_SSL_CAINFO}="$here/certificates.pem" GIT_TERMINAL_PROMPT=0
