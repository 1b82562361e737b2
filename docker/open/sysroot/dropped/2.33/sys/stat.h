/* The layouts of struct stat and of a device number, as the functions below number them. */
#if defined __x86_64__
# define _STAT_VER 1
# define _MKNOD_VER 0
#elif defined __aarch64__
# define _STAT_VER 0
# define _MKNOD_VER 0
#else
# define _STAT_VER 3
# define _MKNOD_VER 1
#endif
#define _STAT_VER_LINUX _STAT_VER

#ifdef __USE_FILE_OFFSET64
# define __LARGE_FILE_NAME(name) __asm__ (#name "64")
#else
# define __LARGE_FILE_NAME(name)
#endif
__BEGIN_DECLS
extern int __xstat (int, const char *, struct stat *) __LARGE_FILE_NAME (__xstat);
extern int __lxstat (int, const char *, struct stat *) __LARGE_FILE_NAME (__lxstat);
extern int __fxstat (int, int, struct stat *) __LARGE_FILE_NAME (__fxstat);
extern int __fxstatat (int, int, const char *, struct stat *, int) __LARGE_FILE_NAME (__fxstatat);
#ifdef __USE_LARGEFILE64
extern int __xstat64 (int, const char *, struct stat64 *);
extern int __lxstat64 (int, const char *, struct stat64 *);
extern int __fxstat64 (int, int, struct stat64 *);
extern int __fxstatat64 (int, int, const char *, struct stat64 *, int);
#endif
extern int __xmknod (int, const char *, __mode_t, __dev_t *);
extern int __xmknodat (int, int, const char *, __mode_t, __dev_t *);
__END_DECLS
