"""Writes the source of link stubs for an older glibc, from the symbols of Debian's.

Today's glibc still has every old symbol with its version. A stub has those up to the target's version, each in the
library that held it then.

Usage: symbols.py DEBIAN_LIBRARIES GLIBC LOADER_NAME
It writes stubs/SONAME.s and stubs/SONAME.map, and two lists: absent-symbols, which the target lacks, and static-names,
for objcopy to rename them by.
"""
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import history

SYMBOL_LINE = re.compile(r'\d+: (\w+) +(\w+) (\w+) +(\w+) +\w+ +(?:\[.*\] +)?\d+ (\w+)(@@?)GLIBC_([\d.]+)$', re.M)
LIBRARIES = 'libc.so.6 libm.so.6 libmvec.so.1 libnsl.so.1 libresolv.so.2 libBrokenLocale.so.1 libthread_db.so.1'.split()
EMPTIED = 'libpthread.so.0 libdl.so.2 librt.so.1 libutil.so.1 libanl.so.1'.split()


class Symbol(NamedTuple):
    name: str
    version: tuple
    library: str
    default: bool = True
    weak: bool = False
    # Only data has them. Names for one address must stay so, or a program would copy one and glibc write the other.
    place: str = ''
    size: int = 0


def read_symbols(file, library):
    listing = subprocess.run(['readelf', '-W', '--dyn-syms', file], check=True, capture_output=True, text=True).stdout
    for address, size, kind, binding, name, marker, version in SYMBOL_LINE.findall(listing):
        if kind == 'TLS' or name.endswith('_version_placeholder'):
            continue
        data = {'place': f'{file.name} {address}', 'size': int(size, 0)} if kind == 'OBJECT' else {}
        yield Symbol(name, history.parse(version), library, marker == '@@', binding == 'WEAK', **data)


def debian_symbols(folder, loader):
    symbols = list(read_symbols(next(folder.glob('ld*.so.?')), loader))
    for library in LIBRARIES:
        if (folder / library).exists():
            symbols += read_symbols(folder / library, library)
    debugging = read_symbols(folder / 'libc_malloc_debug.so.0', 'libc.so.6')
    symbols += [symbol for symbol in debugging if re.fullmatch('malloc_[gs]et_state', symbol.name)]
    # Debian's libcrypt is another project's, with the same old symbols.
    first = min(symbol.version for symbol in symbols if symbol.library == 'libc.so.6')
    crypt = 'crypt crypt_r encrypt encrypt_r fcrypt setkey setkey_r'.split()
    return symbols + [Symbol(name, first, 'libcrypt.so.1', name.startswith('crypt')) for name in crypt]


def symbols_of(target, symbols):
    """A name's default version is today's if the target has that, and otherwise its newest, unless it was withdrawn."""
    had = [symbol for symbol in symbols if symbol.version <= target]
    current = {symbol.name for symbol in symbols if symbol.default}
    defaults = {symbol.name: symbol.version for symbol in sorted(had, key=lambda one: (one.default, one.version))}
    for symbol in had:
        offered = symbol.name in current or target < history.withdrawn_in(symbol.name)
        yield symbol._replace(library=history.holder(symbol, target), default=offered and symbol.version == defaults[symbol.name])


def version_name(version):
    return 'GLIBC_' + '.'.join(map(str, version))


def define(symbol, label):
    kind = 'object' if symbol.place else 'function'
    marker = '@@' if symbol.default else '@'
    return [
        f'.{"weak" if symbol.weak else "globl"} {label}',
        f'.type {label}, %{kind}',
        f'.size {label}, {symbol.size}',
        f'.symver {label}, {symbol.name}{marker}{version_name(symbol.version)}, remove',
        f'{label}:',
    ]


def write_stub(library, symbols, versions):
    places = defaultdict(list)
    for number, symbol in enumerate(symbols):
        places[symbol.place or number].append((symbol, f'stub_{number}'))
    lines = []
    for aliases in places.values():
        size = max(symbol.size for symbol, _ in aliases)
        lines += ['.data', '.balign 16'] if aliases[0][0].place else ['.text']
        lines += [line for alias in aliases for line in define(*alias)] + [f'.space {size or 4}']
    Path('stubs', f'{library}.s').write_text('\n'.join(lines) + '\n')
    Path('stubs', f'{library}.map').write_text(''.join(f'{version_name(version)} {{}};\n' for version in sorted(versions)))


def main(folder, glibc, loader):
    target = history.parse(glibc)
    today = debian_symbols(Path(folder), loader)
    then = set(symbols_of(target, today))
    libraries = {library: [] for library in EMPTIED}
    for symbol in sorted(then):
        libraries.setdefault(symbol.library, []).append(symbol)
    Path('stubs').mkdir()
    for library, symbols in libraries.items():
        write_stub(library, symbols, {symbol.version for symbol in symbols} or {min(one.version for one in then)})

    present = {symbol.name for symbol in then if symbol.default} | history.nonshared(target)
    absent = sorted({symbol.name for symbol in today if symbol.default} - present)
    Path('absent-symbols').write_text('\n'.join(absent + history.absent_nonshared(target)))
    # The resolver's functions lost their two underscores in 2.34.
    renamed = {name: f'__{name}' if re.match('(res|dn)_', name) and f'__{name}' in present else f'__absent_{name}' for name in absent}
    Path('static-names').write_text(''.join(f'{old} {new}\n' for old, new in renamed.items()))


main(*sys.argv[1:])
