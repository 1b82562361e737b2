# Compares the lists of "signature path" that enter.sh made before and after a job. Between them comes a part of
# the image's listing, which tells what the folders held that were old, and so were not visited before.
# A signature is the type, then + for a recent path, - for an old one or ? for unknown, then inode and change time.
# Writes what is new or changed, with the folders above it, to `changed`, and the topmost deleted paths to `gone`.
function parent(path) {
    sub(/\/[^\/]*$/, "", path)
    return path
}

# A layer may have deleted or replaced what the image has.
function is_as_in_image(folder) {
    while (folder != "." && !(folder in before && before[folder] != "?")) folder = parent(folder)
    return folder != "." && before[folder] ~ /^d-/
}

/^\/\// {
    path = substr($0, 3)
    sub(/\/\//, "/", path)
    if (is_as_in_image(parent(path))) before[path] = "?"
    next
}

{ path = substr($0, length($1) + 2) }

NR == FNR {
    before[path] = $1
    next
}

{
    after[path] = substr($1, 1, 2)
    if (path in before && (before[path] == $1 || before[path] == "?" && $1 ~ /^.-/)) next
    for (; path != "." && !(path in listed); path = parent(path)) {
        listed[path] = 1
        print path > changed
    }
}

END {
    after["."] = "d+"
    for (path in before)
        if (!(path in after) && (folder = parent(path)) in after && after[folder] == "d+") print substr(path, 3) > gone
}
