/* Exits with 0 if the list on its input, which lookups.c wrote, has lines and all of them hold. Bash takes four times as long. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static int holds(char kind, char *path)
{
    struct stat found;
    char *expected, *resolved;

    if (kind != '=')
        return kind == (stat(path, &found) != 0 ? '-' : S_ISDIR(found.st_mode) ? 'd' : 'f');
    expected = strchr(path, '\t');
    if (!expected)
        return 0;
    *expected++ = '\0';
    resolved = canonicalize_file_name(path);
    return resolved && strcmp(resolved, expected) == 0;
}

int main(void)
{
    char *line = NULL;
    size_t room;
    ssize_t length;
    int count = 0;

    for (; (length = getline(&line, &room, stdin)) > 1; count++) {
        line[length - 1] = '\0';
        if (!holds(line[0], line + 1))
            return 1;
    }
    return count == 0 || !feof(stdin);
}
