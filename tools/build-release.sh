#!/bin/bash
# Builds an earlier release from git's history, with today's libraries. Usage: build-release.sh .cache/release-COMMIT
set -euo pipefail

commit=${1##*-}
git cat-file -e "$commit" || {
    echo "The tests need the commit $commit. Run: git fetch --unshallow" >&2
    exit 1
}
rm -rf "$1.new"
mkdir -p "$1.new"
git archive "$commit" | tar -x -C "$1.new" --exclude=test
ln -s "$PWD/node_modules" "$1.new/node_modules"
(cd "$1.new" && npm run --silent build)
mv "$1.new" "$1"
