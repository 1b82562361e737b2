/* How libc++ is configured. zig passes these on the command line; here they head <__config>. */
#ifndef _LIBCPP_ABI_VERSION
#  include <features.h>
#  define _LIBCPP_ABI_VERSION 1
#  define _LIBCPP_ABI_NAMESPACE __1
#  define _LIBCPP_HAS_THREADS 1
#  define _LIBCPP_HAS_MONOTONIC_CLOCK 1
#  define _LIBCPP_HAS_TERMINAL 1
#  define _LIBCPP_HAS_MUSL_LIBC 0
#  define _LIBCPP_HAS_VENDOR_AVAILABILITY_ANNOTATIONS 0
#  define _LIBCPP_HAS_FILESYSTEM 1
#  define _LIBCPP_HAS_RANDOM_DEVICE 1
#  define _LIBCPP_HAS_LOCALIZATION 1
#  define _LIBCPP_HAS_UNICODE 1
#  define _LIBCPP_HAS_WIDE_CHARACTERS 1
#  define _LIBCPP_HAS_TIME_ZONE_DATABASE 0
#  define _LIBCPP_PSTL_BACKEND_SERIAL
#  define _LIBCPP_HARDENING_MODE_DEFAULT _LIBCPP_HARDENING_MODE_NONE
/* What libstdc++ still offers in every language version. */
#  define _LIBCPP_ENABLE_CXX17_REMOVED_AUTO_PTR
#  define _LIBCPP_ENABLE_CXX17_REMOVED_BINDERS
#  define _LIBCPP_ENABLE_CXX17_REMOVED_RANDOM_SHUFFLE
#  define _LIBCPP_ENABLE_CXX17_REMOVED_UNARY_BINARY_FUNCTION
/* aligned_alloc came with glibc 2.16. */
#  if !__GLIBC_PREREQ(2, 16)
#    define _LIBCPP_HAS_LIBRARY_ALIGNED_ALLOCATION 0
#  endif
#endif
