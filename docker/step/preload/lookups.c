/*
 * Notes each path that the preprocessor looks at, and adds them to the file that SYNOBUILD_LOOKUPS names.
 * A line is -PATH for nothing, fPATH for a file, dPATH for a folder, or =PATH, a tab and what it resolves to.
 */
#define _GNU_SOURCE
#undef _FORTIFY_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "lookups.h"

#define NEVER_HOLDS "-/\n"

static FILE *notes;
static int is_assembler;

/* An object whose lookups are not all on record must not get into the cache, so a fault here fails the compiler. */
static void insist(int is_done)
{
    if (is_done)
        return;
    perror("synobuild: the list of headers could not be written");
    _exit(1);
}

__attribute__((constructor)) static void begin(void)
{
    const char *file = getenv("SYNOBUILD_LOOKUPS"), *name = program_invocation_short_name;

    is_assembler = strcmp(name, "as") == 0 || fnmatch("*-as", name, 0) == 0;
    if (file && (is_assembler || strncmp(name, "cc1", 3) == 0))
        insist((notes = fopen(file, "ae")) != NULL);
}

__attribute__((destructor)) static void end(void)
{
    if (notes)
        insist(fflush(notes) == 0 && !ferror(notes));
}

void note_link(const char *path, const char *resolved)
{
    if (!notes || is_assembler || strcmp(path, resolved) == 0)
        return;
    if (strpbrk(path, "\t\n") || strchr(resolved, '\n'))
        fputs(NEVER_HOLDS, notes);
    else
        fprintf(notes, "=%s\t%s\n", path, resolved);
}

static void note(const char *path, const struct stat *found)
{
    int error = errno;
    char kind = !found ? '-' : S_ISDIR(found->st_mode) ? 'd' : 'f';

    /* What a precompiled header holds is on no list. */
    if (strchr(path, '\n') || (found && strstr(path, ".gch")))
        fputs(NEVER_HOLDS, notes);
    else
        fprintf(notes, "%c%s\n", kind, path);
    errno = error;
}

/* The names are given to the assembler, as glibc's headers may define or rename each of these. */
#define STANDS_FOR(name, function) extern __typeof__(function) own_##name __asm__(#name) __attribute__((alias(#function)))

static int open_noted(const char *path, int flags, ...)
{
    struct stat found;
    va_list rest;
    int file;

    va_start(rest, flags);
    file = syscall(SYS_openat, AT_FDCWD, path, flags, va_arg(rest, int));
    va_end(rest);
    if (notes && !is_assembler && (flags & O_ACCMODE) == O_RDONLY)
        note(path, file >= 0 && fstat(file, &found) == 0 ? &found : NULL);
    return file;
}
STANDS_FOR(open, open_noted);
STANDS_FOR(open64, open_noted);

static int stat_noted(const char *path, struct stat *found)
{
    int status = fstatat(AT_FDCWD, path, found, 0);

    if (notes && !is_assembler)
        note(path, status == 0 ? found : NULL);
    return status;
}
STANDS_FOR(stat, stat_noted);
STANDS_FOR(stat64, stat_noted);

/* What a compiler calls that was linked with a glibc before 2.33. */
static int old_stat_noted(int layout, const char *path, struct stat *found)
{
    (void)layout;
    return stat_noted(path, found);
}
STANDS_FOR(__xstat, old_stat_noted);
STANDS_FOR(__xstat64, old_stat_noted);

/* All that the assembler reads but GCC's temporary file comes by .incbin or .include, and ccache does not know of it. */
static FILE *fopen_noted(const char *path, const char *mode)
{
    FILE *(*real)(const char *, const char *) = dlsym(RTLD_NEXT, "fopen");

    if (notes && is_assembler && mode[0] == 'r' && fnmatch("*/cc??????.s", path, 0) != 0)
        fputs(NEVER_HOLDS, notes);
    return real(path, mode);
}
STANDS_FOR(fopen, fopen_noted);
STANDS_FOR(fopen64, fopen_noted);
