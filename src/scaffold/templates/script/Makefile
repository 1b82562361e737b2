all:
	sh -n service.sh

install:
	install -D service.sh $(DESTDIR)/bin/@NAME@

.PHONY: all install
