include /env.mak

LDLIBS = -lfoo
ifneq ($(filter arm arm64,$(ARCH)),)
CPPFLAGS += -DHAVE_LIBBAR -I/usr/local/include
LDLIBS += /usr/local/lib/libbar.a
endif

# The package brings its own libfoo, in lib/ beside bin/.
myproject: src/main.c
	$(CC) $(CPPFLAGS) $(CFLAGS) -Wall $< -o $@ $(LDFLAGS) -Wl,-rpath,'$$ORIGIN/../lib' $(LDLIBS)

install: myproject
	install -D myproject $(DESTDIR)/bin/myproject
	install -D $(firstword $(wildcard $(SysRootLib)/libfoo.so.1) $(SynoLibDir)/libfoo.so.1) $(DESTDIR)/lib/libfoo.so.1
ifndef NOSTRIP
	$(ToolChainPrefix)strip $(DESTDIR)/bin/myproject $(DESTDIR)/lib/libfoo.so.1
endif

clean:
	rm -f myproject

.PHONY: install clean
