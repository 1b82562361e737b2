/* GCC spends a fifth of its time in the kernel. These functions spare it some of that, and answer as glibc's do. */
#define _GNU_SOURCE
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "lookups.h"

/* GCC maps its heap in pieces of this size, and would take 512 page faults for each. */
#define HUGE_PAGE (2 << 20)

void *mmap(void *address, size_t size, int protection, int flags, int file, off_t offset)
{
    long mapped = syscall(SYS_mmap, address, size, (long)protection, (long)flags, (long)file, offset);
    int error = errno;

    if (mapped != -1 && flags == (MAP_PRIVATE | MAP_ANONYMOUS) && size >= HUGE_PAGE)
        madvise((void *)mapped, size, MADV_HUGEPAGE);
    errno = error;
    return (void *)mapped;
}

void *mmap64(void *, size_t, int, int, int, off64_t) __attribute__((alias("mmap")));

/* GCC resolves each place where a header might be, and glibc walks to it with a system call for every folder. */
char *realpath(const char *path, char *buffer)
{
    char *resolved;

    if (access(path, F_OK) != 0 && errno == ENOENT)
        return NULL;
    resolved = canonicalize_file_name(path);
    if (resolved)
        note_link(path, resolved);
    if (!resolved || !buffer)
        return resolved;
    if (strlen(resolved) < PATH_MAX) {
        strcpy(buffer, resolved);
    } else {
        buffer = NULL;
        errno = ENAMETOOLONG;
    }
    free(resolved);
    return buffer;
}
