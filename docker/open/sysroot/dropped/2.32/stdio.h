#ifdef __USE_MISC
__BEGIN_DECLS
extern int sys_nerr, _sys_nerr;
extern const char *const sys_errlist[], *const _sys_errlist[];
__END_DECLS
#endif
