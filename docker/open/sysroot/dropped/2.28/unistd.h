#ifdef __USE_XOPEN
__BEGIN_DECLS
extern void encrypt (char *, int) __THROW;
__END_DECLS
#endif
