__BEGIN_DECLS
#ifdef __USE_XOPEN
extern void setkey (const char *) __THROW;
#endif
#if defined __USE_MISC && !__GLIBC_PREREQ (2, 26)
extern void cfree (void *) __THROW;
#endif
#if !__GLIBC_PREREQ (2, 17)
extern char *__secure_getenv (const char *) __THROW;
#endif
__END_DECLS
