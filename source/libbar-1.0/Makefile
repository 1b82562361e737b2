include /env.mak

libbar.a: bar.o
	$(AR) rcs $@ $^

bar.o: bar.h

install: libbar.a
	install -D -m 644 bar.h /usr/local/include/bar.h
	install -D -m 644 libbar.a /usr/local/lib/libbar.a

clean:
	rm -f libbar.a bar.o

.PHONY: install clean
