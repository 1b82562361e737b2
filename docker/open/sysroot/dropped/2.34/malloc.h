#ifndef __MALLOC_HOOK_VOLATILE
# define __MALLOC_HOOK_VOLATILE volatile
#endif
__BEGIN_DECLS
extern void *(*__MALLOC_HOOK_VOLATILE __malloc_hook) (size_t, const void *);
extern void *(*__MALLOC_HOOK_VOLATILE __realloc_hook) (void *, size_t, const void *);
extern void *(*__MALLOC_HOOK_VOLATILE __memalign_hook) (size_t, size_t, const void *);
extern void (*__MALLOC_HOOK_VOLATILE __free_hook) (void *, const void *);
extern void (*__MALLOC_HOOK_VOLATILE __after_morecore_hook) (void);
extern void *(*__morecore) (ptrdiff_t);
#if !__GLIBC_PREREQ (2, 24)
extern void (*__MALLOC_HOOK_VOLATILE __malloc_initialize_hook) (void);
#endif
#if !__GLIBC_PREREQ (2, 25)
extern void *malloc_get_state (void) __THROW;
extern int malloc_set_state (void *) __THROW;
#endif
#if !__GLIBC_PREREQ (2, 26)
extern void cfree (void *) __THROW;
#endif
__END_DECLS
