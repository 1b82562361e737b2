#ifdef __USE_MISC
# include <sys/sysmacros.h>
#endif
