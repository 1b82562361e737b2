include /env.mak

libfoo.so.1: foo.c foo.h
	$(CC) $(CFLAGS) -fPIC -shared -Wl,-soname,$@ foo.c -o $@ $(LDFLAGS)

install-dev: libfoo.so.1
	install -D -m 644 foo.h $(DESTDIR)$(SynoIncludeDir)/foo.h
	install -D libfoo.so.1 $(DESTDIR)$(SynoLibDir)/libfoo.so.1
	ln -sf libfoo.so.1 $(DESTDIR)$(SynoLibDir)/libfoo.so

clean:
	rm -f libfoo.so.1

.PHONY: install-dev clean
