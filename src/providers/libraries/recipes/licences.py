"""Reads a package's copyright file."""
import re
from pathlib import Path

COMMON = Path('/usr/share/common-licenses')


def licence_of(copyright_text):
    """The licence of the package's main files, in Debian's words. Most but not all files are in Debian's format."""
    main = re.search(r'^Files: *\*\s*$(?:\n.+)*?\nLicense: *(.+)', copyright_text, re.M)
    named = re.findall(r'common-licenses/([\w.-]*\w)', copyright_text)
    return main[1].strip() if main else ' or '.join(dict.fromkeys(named)) or 'unknown'


def full_text(copyright_text):
    """With the licences that it only points to."""
    named = dict.fromkeys(re.findall(r'common-licenses/([\w.-]*\w)', copyright_text))
    return copyright_text + ''.join(f'\n\n{COMMON / name}:\n\n{(COMMON / name).read_text()}' for name in named if (COMMON / name).is_file())
