include /env.mak

program: main.c
	$(CC) $(CFLAGS) -c main.c
	$(CC) main.o -o $@ $(LDFLAGS)

install: program
	install -D program $(DESTDIR)/bin/@NAME@

.PHONY: install
