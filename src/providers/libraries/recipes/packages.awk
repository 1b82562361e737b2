# Picks the C and C++ libraries from the descriptions of Debian's packages.
$1 == "Package:" { package = $2 }
$1 == "Version:" { version = $2 }
$1 == "Description:" { description = substr($0, 14) }
$1 == "Section:" { section = $2 }
$0 == "" && package ~ /-dev$/ && section ~ /^(libdevel|devel|libs)$/ && package !~ /^golang-/ {
    print architecture, package, version, description
}
