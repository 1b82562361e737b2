# Rewrites a file of "gcc -MD" as GCC would have written it without one header.
# Usage: awk -v unwanted=PATH -f drop-prerequisite.awk FILE

function add(name) {
    if (column + length(name) > 72) {
        text = text " \\\n"
        column = 0
    }
    text = text " " name
    column += 1 + length(name)
}

# A blank in a name follows a backslash.
function add_all(line,    count, words, at, name) {
    count = split(line, words, "[ ]")
    for (at = 1; at <= count; at++) {
        name = name words[at]
        if (at < count && match(name, /\\+$/) && RLENGTH % 2) name = name " "
        else {
            if (name != "" && name != unwanted) add(name)
            name = ""
        }
    }
}

BEGIN {
    file = ARGV[1]
    while ((getline line <file) > 0) {
        if (line == unwanted ":") {
            # GCC before 10 leaves a line empty above each rule of -MP.
            sub(/\n\n$/, "\n", text)
            continue
        }
        if (!wrapping && (start = index(line " ", " " unwanted " "))) {
            wrapping = 1
            text = text substr(line, 1, start - 1)
            if (start == 1) text = substr(text, 1, length(text) - 3)
            match(text, /[^\n]*$/)
            column = RLENGTH
            line = substr(line, start)
        }
        if (!wrapping) text = text line "\n"
        else {
            wrapping = sub(/ \\$/, "", line)
            add_all(line)
            if (!wrapping) text = text "\n"
        }
    }
    close(file)
    printf "%s", text >file
    exit close(file) != 0
}
