project('@NAME@', 'c')

executable('@NAME@', 'main.c', install: true)
