#ifdef __USE_MISC
__BEGIN_DECLS
extern int stime (const time_t *) __THROW;
__END_DECLS
#endif
