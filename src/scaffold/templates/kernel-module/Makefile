install:
	install -D -m 644 @ID@_module.ko $(DESTDIR)/lib/@ID@_module.ko

.PHONY: install
