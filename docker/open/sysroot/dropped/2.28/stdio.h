/* What <libio.h> gave. gnulib of that time knows glibc by the first macro, and reads the flags of a FILE. */
#define _IO_ftrylockfile(file) ftrylockfile (file)
#define _IO_flockfile(file) flockfile (file)
#define _IO_funlockfile(file) funlockfile (file)
#define _IO_getc(file) getc (file)
#define _IO_putc(character, file) putc (character, file)
#define _IO_file_flags _flags
#define _IO_MAGIC 0xFBAD0000
#define _IO_MAGIC_MASK 0xFFFF0000
#define _IO_USER_BUF 1
#define _IO_UNBUFFERED 2
#define _IO_NO_READS 4
#define _IO_NO_WRITES 8
#define _IO_IN_BACKUP 0x100
#define _IO_LINE_BUF 0x200
#define _IO_CURRENTLY_PUTTING 0x800
#define _IO_IS_APPENDING 0x1000
#define _IO_off_t __off_t
#define _IO_off64_t __off64_t
#define _IO_ssize_t __ssize_t
#define _IO_size_t size_t
#define _IO_va_list __gnuc_va_list
typedef struct _IO_FILE _IO_FILE;
#ifdef __USE_GNU
typedef cookie_io_functions_t _IO_cookie_io_functions_t;
#endif
