# Turns lines of Debian's Contents into: KIND NAME PACKAGE
NF == 2 {
    path = $1
    package = $2
    sub(/,.*/, "", package)
    sub(/.*\//, "", package)
    name = path
    sub(/.*\//, "", name)
    if (path ~ /^usr\/include\//) {
        sub(/^usr\/include\/([^\/]+-linux-gnu[a-z]*\/)?/, "", path)
        if (package ~ /-dev$/ && split(path, parts, "/") <= 3) print "header", path, package
    } else if (sub(/\.pc$/, "", name)) print "module", name, package
    else if (path ~ /bin\/[^\/]+$/) print "command", name, package
    else if (sub(/\.a$/, "", name)) print "archive", substr(name, 4), package
}
