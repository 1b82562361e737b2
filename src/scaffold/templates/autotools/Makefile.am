bin_PROGRAMS = @NAME@
@ID@_SOURCES = main.c
