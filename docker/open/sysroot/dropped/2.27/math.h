__BEGIN_DECLS
#ifdef __USE_GNU
extern double pow10 (double) __THROW;
extern float pow10f (float) __THROW;
extern long double pow10l (long double) __THROW;
#endif
#ifdef __USE_MISC
/* System V's handling of errors. */
typedef enum { _IEEE_ = -1, _SVID_, _XOPEN_, _POSIX_, _ISOC_ } _LIB_VERSION_TYPE;
extern _LIB_VERSION_TYPE _LIB_VERSION;
# ifdef __cplusplus
struct __exception { int type; char *name; double arg1, arg2, retval; };
extern int matherr (struct __exception *) __THROW;
# else
struct exception { int type; char *name; double arg1, arg2, retval; };
extern int matherr (struct exception *);
# endif
# define DOMAIN 1
# define SING 2
# define OVERFLOW 3
# define UNDERFLOW 4
# define TLOSS 5
# define PLOSS 6
# define HUGE 3.40282347e+38F
#endif
__END_DECLS
