#ifdef __USE_MISC
__BEGIN_DECLS
extern const char *const sys_siglist[_NSIG], *const _sys_siglist[_NSIG];
# if !__GLIBC_PREREQ (2, 21)
struct sigvec {
    __sighandler_t sv_handler;
    int sv_mask, sv_flags;
};
#  define sv_onstack sv_flags
#  define SV_ONSTACK 1
#  define SV_INTERRUPT 2
#  define SV_RESETHAND 4
extern int sigvec (int, const struct sigvec *, struct sigvec *) __THROW;
# endif
__END_DECLS
#endif
#if defined __USE_XOPEN && !__GLIBC_PREREQ (2, 26)
__BEGIN_DECLS
extern __sighandler_t bsd_signal (int, __sighandler_t) __THROW;
__END_DECLS
#endif
#if !__GLIBC_PREREQ (2, 26)
# define SIGUNUSED SIGSYS
#endif
