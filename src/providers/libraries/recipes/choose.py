"""Prints one version of each package, the locked one if there is one, and then lists the named packages in a file.

Usage: choose.py ANSWER.json LOCKED.json NAMED
"""
import json
import sys
from pathlib import Path

libraries = {name: packages for file in sys.argv[1:3] for name, packages in json.loads(Path(file).read_text()).items()}
for name, packages in libraries.items():
    if not packages:
        sys.exit(f'refusal unknown {name}')
print('\n'.join(sorted({line.split()[0]: line for packages in libraries.values() for line in packages}.values())))
Path(sys.argv[3]).write_text(json.dumps({packages[0].split()[0]: name for name, packages in libraries.items()}))
