#!/bin/bash
# Fails if anything in an unpacked layer was written or removed since it was last checked. Starts in its folder.
[[ -d files && -f checked ]] || exit 1
[[ -z $(find ./*/ -cnewer checked -print -quit 2>/dev/null) ]] && touch checked
