# shellcheck shell=bash disable=SC2154
# Finds data that an upgrade loses.

# Usage: digests FOLDER...
digests() {
    find "$@" -type f ! -name '*.pid' ! -name '*.log' ! -name '*.lock' ! -name '*.pyc' ! -name '.*.elf' -print0 2>/dev/null |
        xargs -0 -r md5sum | sort
}

note_payload() {
    digests "$SYNOPKG_PKGDEST" >/.synobuild/rehearsal/payload
}

# Data is what the package made or changed, and one file of a user in each folder that DSM keeps.
note_data() {
    local folder file kept=()
    for folder in "$installed"/{etc,var,home}; do
        [ -d "$folder" ] || continue
        kept+=("$(realpath "$folder")")
        echo "$folder" >"$folder/file-of-a-user"
        chown "$uid:$uid" "$folder/file-of-a-user"
    done
    digests "$SYNOPKG_PKGDEST" "${kept[@]}" | comm -23 - /.synobuild/rehearsal/payload | cut -c 35- | head -n 1000 >/.synobuild/rehearsal/data
    # A blank line stands for a user's edit, or a file that is written afresh would look kept.
    while IFS= read -r file; do
        if grep -qI . "$file" 2>/dev/null; then echo >>"$file"; fi
    done </.synobuild/rehearsal/data
    tr '\n' '\0' </.synobuild/rehearsal/data | xargs -0 -r md5sum >/.synobuild/rehearsal/data-digests 2>/dev/null
}

# A file that was moved elsewhere is not lost.
compare_data() {
    local digest file
    record data 0
    find /volume1 /usr/syno/etc /usr/local/{etc,var} -path /volume1/@tmp -prune -o -type f -print0 2>/dev/null |
        xargs -0 -r md5sum | cut -c -32 >/.synobuild/rehearsal/present
    while read -r digest file; do
        grep -qx -- "$digest" /.synobuild/rehearsal/present && continue
        if [ -e "$file" ]; then echo "$file" >>"$event/replaced"; else echo "$file" >>"$event/lost"; fi
    done </.synobuild/rehearsal/data-digests
}
