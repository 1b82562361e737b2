all:
	test -f ui/config

install:
	cp -r ui $(DESTDIR)

.PHONY: all install
