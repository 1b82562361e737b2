/*
 * Goes between Debian's _start and a glibc before 2.34, which runs a program's constructors only through a function
 * that the start file passes to it. The oldest do the same for destructors, and later ones ignore that argument.
 */
#include <features.h>

#define HIDDEN __attribute__((visibility("hidden")))

typedef void Constructor(int, char **, char **);
typedef void Destructor(void);

extern Constructor *__init_array_start[] HIDDEN, *__init_array_end[] HIDDEN;
extern Destructor *__fini_array_start[] HIDDEN, *__fini_array_end[] HIDDEN;
extern void _init(void), _fini(void);

static void construct(int argc, char **argv, char **environment)
{
    _init();
    for (Constructor **each = __init_array_start; each != __init_array_end; each++)
        (*each)(argc, argv, environment);
}

static void destruct(void)
{
    for (Destructor **each = __fini_array_end; each != __fini_array_start;)
        (*--each)();
    _fini();
}

#ifdef __powerpc__
struct start {
    void *small_data, *main;
    Constructor *construct;
    Destructor *destruct;
};

int __libc_start_main(int, char **, char **, void *, void *, struct start *, void *);

HIDDEN int __synobuild_start_main(int argc, char **argv, char **environment, void *auxiliary, void *loader_exit,
                                  const struct start *given, void *stack)
{
    struct start start = {given->small_data, given->main, construct, destruct};
    return __libc_start_main(argc, argv, environment, auxiliary, loader_exit, &start, stack);
}
#else
int __libc_start_main(void *, int, char **, Constructor *, Destructor *, void *, void *);

HIDDEN int __synobuild_start_main(void *main, int argc, char **argv, void *no_construct, void *no_destruct,
                                  void *loader_exit, void *stack)
{
    return __libc_start_main(main, argc, argv, construct, destruct, loader_exit, stack);
}
#endif

/* Debian's note asks for Linux 3.2 on behalf of its own glibc. This one names the system and no minimum. */
__asm__(".pushsection .note.ABI-tag, \"a\", %note\n.balign 4\n.long 4, 16, 1\n.asciz \"GNU\"\n.long 0, 2, 0, 0\n.popsection");
