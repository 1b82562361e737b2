/* Functions that glibc before 2.33 had in libc_nonshared.a alone. libraries.sh compiles each ONLY_ part by itself. */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Weak, so that a project may define one of them and use the others. */
#define HIDDEN __attribute__((weak, visibility("hidden")))

#ifdef LIST_MEMBERS
MEMBER stat
# if __GLIBC_PREREQ(2, 4)
MEMBER statat
# else
MEMBER stack_chk_fail
# endif
#endif

#ifdef ONLY_stat
HIDDEN int stat(const char *path, struct stat *status) { return __xstat(_STAT_VER, path, status); }
HIDDEN int lstat(const char *path, struct stat *status) { return __lxstat(_STAT_VER, path, status); }
HIDDEN int fstat(int file, struct stat *status) { return __fxstat(_STAT_VER, file, status); }
HIDDEN int stat64(const char *path, struct stat64 *status) { return __xstat64(_STAT_VER, path, status); }
HIDDEN int lstat64(const char *path, struct stat64 *status) { return __lxstat64(_STAT_VER, path, status); }
HIDDEN int fstat64(int file, struct stat64 *status) { return __fxstat64(_STAT_VER, file, status); }
HIDDEN int mknod(const char *path, mode_t mode, dev_t device) { return __xmknod(_MKNOD_VER, path, mode, &device); }
#endif

#ifdef ONLY_statat
HIDDEN int fstatat(int folder, const char *path, struct stat *status, int flags)
{
    return __fxstatat(_STAT_VER, folder, path, status, flags);
}

HIDDEN int fstatat64(int folder, const char *path, struct stat64 *status, int flags)
{
    return __fxstatat64(_STAT_VER, folder, path, status, flags);
}

HIDDEN int mknodat(int folder, const char *path, mode_t mode, dev_t device)
{
    return __xmknodat(_MKNOD_VER, folder, path, mode, &device);
}
#endif

/* GCC's own libssp had it then. */
#ifdef ONLY_stack_chk_fail
HIDDEN void __stack_chk_fail(void)
{
    static const char message[] = "*** stack smashing detected ***\n";
    (void)!write(2, message, sizeof message - 1);
    abort();
}
#endif
