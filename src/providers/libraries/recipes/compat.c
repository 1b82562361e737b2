/*
 * The functions of replaced.txt that sysroot/c/compat.c does not have. They are system calls where they can be, and
 * none needs a kernel later than 2.6.32: each falls back, or fails with ENOSYS as its callers expect it may.
 */
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <poll.h>
#include <pthread.h>
#include <resolv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/time.h>
#include <unistd.h>
#include <linux/stat.h>

#define COMPAT(name) __synobuild_##name

#ifdef LIST_MEMBERS
MEMBER plain
MEMBER entropy
MEMBER resolver
MEMBER threads
MEMBER streams
#endif

#ifdef ONLY_plain
void __chk_fail(void);

static void check(int holds)
{
    if (!holds)
        __chk_fail();
}

void COMPAT(explicit_bzero)(void *memory, size_t size)
{
    memset(memory, 0, size);
    __asm__ volatile("" : : "r"(memory) : "memory");
}

void COMPAT(__explicit_bzero_chk)(void *memory, size_t size, size_t room)
{
    check(size <= room);
    __synobuild_explicit_bzero(memory, size);
}

long COMPAT(__fdelt_chk)(long file)
{
    check(file >= 0 && file < FD_SETSIZE);
    return file / NFDBITS;
}

int COMPAT(__poll_chk)(struct pollfd *files, nfds_t count, int timeout, size_t room)
{
    check(count <= room / sizeof *files);
    return poll(files, count, timeout);
}

int COMPAT(__ppoll_chk)(struct pollfd *files, nfds_t count, const struct timespec *timeout, const sigset_t *mask, size_t room)
{
    check(count <= room / sizeof *files);
    return ppoll(files, count, timeout, mask);
}

/* No command of fcntl takes a time. */
int COMPAT(fcntl64)(int, int, ...);
int COMPAT(__fcntl_time64)(int file, int command, void *argument) { return __synobuild_fcntl64(file, command, argument); }

void *COMPAT(reallocarray)(void *memory, size_t count, size_t size)
{
    size_t total;
    if (!__builtin_mul_overflow(count, size, &total))
        return realloc(memory, total);
    errno = ENOMEM;
    return NULL;
}

pid_t COMPAT(gettid)(void) { return syscall(SYS_gettid); }
int COMPAT(memfd_create)(const char *name, unsigned flags) { return syscall(SYS_memfd_create, name, flags); }
int COMPAT(close_range)(unsigned first, unsigned last, int flags) { return syscall(SYS_close_range, first, last, flags); }

void COMPAT(closefrom)(int first)
{
    if (__synobuild_close_range(first, ~0u, 0) != 0)
        for (long file = first, limit = sysconf(_SC_OPEN_MAX); file < limit; file++)
            close(file);
}

ssize_t COMPAT(copy_file_range)(int from, off64_t *start, int to, off64_t *place, size_t size, unsigned flags)
{
    return syscall(SYS_copy_file_range, from, start, to, place, size, flags);
}

int COMPAT(sendmmsg)(int socket, struct mmsghdr *messages, unsigned count, int flags)
{
    for (unsigned index = 0; index < count; index++) {
        ssize_t sent = sendmsg(socket, &messages[index].msg_hdr, flags);
        if (sent < 0)
            return index > 0 ? (int)index : -1;
        messages[index].msg_len = sent;
    }
    return count;
}

int COMPAT(statx)(int folder, const char *path, int flags, unsigned mask, struct statx *result)
{
    struct stat64 old;
    long status = syscall(SYS_statx, folder, path, flags, mask, result);
    /* Where the kernel has no statx, qemu answers with an empty mask. */
    if (status == 0 ? result->stx_mask != 0 : errno != ENOSYS)
        return status;
    if (*path == 0 && flags & AT_EMPTY_PATH ? fstat64(folder, &old) : fstatat64(folder, path, &old, flags & AT_SYMLINK_NOFOLLOW))
        return -1;
    *result = (struct statx){
        .stx_mask = STATX_BASIC_STATS, .stx_blksize = old.st_blksize, .stx_nlink = old.st_nlink, .stx_uid = old.st_uid,
        .stx_gid = old.st_gid, .stx_mode = old.st_mode, .stx_ino = old.st_ino, .stx_size = old.st_size, .stx_blocks = old.st_blocks,
        .stx_atime = {old.st_atim.tv_sec, old.st_atim.tv_nsec}, .stx_ctime = {old.st_ctim.tv_sec, old.st_ctim.tv_nsec},
        .stx_mtime = {old.st_mtim.tv_sec, old.st_mtim.tv_nsec}, .stx_rdev_major = major(old.st_rdev),
        .stx_rdev_minor = minor(old.st_rdev), .stx_dev_major = major(old.st_dev), .stx_dev_minor = minor(old.st_dev),
    };
    return 0;
}

int COMPAT(timespec_get)(struct timespec *now, int base)
{
    return base == 1 && syscall(SYS_clock_gettime, CLOCK_REALTIME, now) == 0;
}

# if __GLIBC_PREREQ(2, 16)
unsigned long getauxval(unsigned long);
unsigned long COMPAT(getauxval)(unsigned long type) { return getauxval(type); }
# else
unsigned long COMPAT(getauxval)(unsigned long type)
{
    unsigned long entry[2] = {AT_NULL, 0};
    int file = open("/proc/self/auxv", O_RDONLY | O_CLOEXEC);
    /* It is closed to a program that has gained rights. */
    if (file < 0)
        return type == AT_SECURE && (errno == EACCES || getuid() != geteuid() || getgid() != getegid());
    while (read(file, entry, sizeof entry) == sizeof entry && entry[0] != type)
        continue;
    close(file);
    if (entry[0] == type)
        return entry[1];
    errno = ENOENT;
    return 0;
}
# endif
#endif

#ifdef ONLY_entropy
int COMPAT(getentropy)(void *, size_t);

ssize_t COMPAT(getrandom)(void *buffer, size_t size, unsigned flags)
{
    long got = syscall(SYS_getrandom, buffer, size, flags);
    if (got >= 0 || errno != ENOSYS)
        return got;
    size = size < 256 ? size : 256;
    return __synobuild_getentropy(buffer, size) == 0 ? (ssize_t)size : -1;
}

void COMPAT(arc4random_buf)(char *buffer, size_t size)
{
    for (size_t done = 0; done < size; done += 256)
        if (__synobuild_getentropy(buffer + done, size - done < 256 ? size - done : 256) != 0)
            abort();
}

uint32_t COMPAT(arc4random_uniform)(uint32_t limit)
{
    uint32_t value = 0;
    while (limit > 1) {
        __synobuild_arc4random_buf((char *)&value, sizeof value);
        if (value >= -limit % limit)
            return value % limit;
    }
    return 0;
}
#endif

/* The sysroot's header knows what the target calls these. */
#ifdef ONLY_resolver
typedef unsigned char Byte;
int COMPAT(dn_comp)(const char *name, Byte *to, int size, Byte **known, Byte **last) { return dn_comp(name, to, size, known, last); }
int COMPAT(dn_expand)(const Byte *all, const Byte *end, const Byte *from, char *to, int size) { return dn_expand(all, end, from, to, size); }
int COMPAT(dn_skipname)(const Byte *name, const Byte *end) { return dn_skipname(name, end); }
int COMPAT(res_query)(const char *name, int class, int type, Byte *to, int size) { return res_query(name, class, type, to, size); }
int COMPAT(res_search)(const char *name, int class, int type, Byte *to, int size) { return res_search(name, class, type, to, size); }
int COMPAT(res_nquery)(res_state state, const char *name, int class, int type, Byte *to, int size)
{
    return res_nquery(state, name, class, type, to, size);
}
int COMPAT(res_nsearch)(res_state state, const char *name, int class, int type, Byte *to, int size)
{
    return res_nsearch(state, name, class, type, to, size);
}
#endif

#ifdef ONLY_threads
void COMPAT(thrd_exit)(int result) { pthread_exit((void *)(intptr_t)result); }
#endif

/* archives.py says why these are copied. */
#ifdef ONLY_streams
FILE *__synobuild_stdin, *__synobuild_stdout, *__synobuild_stderr;

__attribute__((constructor(101))) static void copy_streams(void)
{
    __synobuild_stdin = stdin;
    __synobuild_stdout = stdout;
    __synobuild_stderr = stderr;
}
#endif
