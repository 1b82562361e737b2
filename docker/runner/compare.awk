# Compares two lists of "signature path", from before and after a job.
# Writes what is new or changed, with the folders above it, to `changed`, and the topmost deleted paths to `gone`.
function parent(path) {
    sub(/\/[^\/]*$/, "", path)
    return path
}

{ path = substr($0, length($1) + 2) }

NR == FNR {
    before[path] = $1
    next
}

{
    type[path] = substr($1, 1, 1)
    if (path in before && before[path] == $1) next
    for (; path != "." && !(path in listed); path = parent(path)) {
        listed[path] = 1
        print path > changed
    }
}

END {
    type["."] = "d"
    for (path in before)
        if (!(path in type) && parent(path) in type && type[parent(path)] == "d") print substr(path, 3) > gone
}
