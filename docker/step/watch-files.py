"""Puts an inotify watch on each file of a "DIGEST PATH" list. A watch ends when its file is opened, moved or changed.

Prints "WATCH DIGEST PATH" for each, and leaves a process that holds them. Its fdinfo shows those that are left.
Access times would not do, as on an overlay they miss cp and cat.
Usage: watch-files.py LIST FDINFO_LINK. Older toolkits have only Python 2.
"""
import ctypes
import os
import sys

MODIFY, ATTRIB, OPEN, DELETE_SELF, MOVE_SELF, ONESHOT = 0x2, 0x4, 0x20, 0x400, 0x800, 0x80000000
libc = ctypes.CDLL(None)
inotify = libc.inotify_init()


def watch(path):
    return libc.inotify_add_watch(inotify, path, ctypes.c_uint32(MODIFY | ATTRIB | OPEN | DELETE_SELF | MOVE_SELF | ONESHOT))


def watches_left():
    with open('/proc/self/fdinfo/%d' % inotify) as info:
        return info.read().count('inotify wd:')


def read_list():
    with open(sys.argv[1], 'rb') as listing:
        return listing.read().split(b'\n')[:-1]


# Not every kernel tells of an overlay's files.
if watch(sys.argv[1].encode()) < 0 or watches_left() != 1:
    sys.exit(1)
lines = read_list()
if watches_left() != 0:
    sys.exit(1)

os.write(1, b''.join([('%x ' % watch(line.split(b' ', 1)[1])).encode() + line + b'\n' for line in lines]))
holder = os.fork()
if holder == 0:
    os.execvp('sleep', ['sleep', '1000d'])
os.symlink('/proc/%d/fdinfo/%d' % (holder, inotify), sys.argv[2])
