"""Install the Uncertainty Kit in .venv, if that is not done yet, and start it.

    python start.py [FOLDER] [--language fr] [--teacher]    open the course
    python start.py release ... | grade ... | export ...    the teacher's commands
    python start.py test [PYTEST OPTIONS]                   run all the tests

Any Python can read this file, and so say that it is too old. The work is in tools/bootstrap.py.
Both use the standard library only.
"""

import os
import sys

TOO_OLD = """\
The kit needs Python 3.11 or later, and this is Python {0}.{1}.
Try "python3 start.py" ("py start.py" on Windows), or install a recent Python.

Le kit demande Python 3.11 ou plus, et celui-ci est Python {0}.{1}.
Essayez "python3 start.py" ("py start.py" sous Windows), ou installez un nouveau Python.

https://www.python.org/downloads/"""

ALONE = """\
start.py needs the rest of the kit's folder. If it came as a zip, extract all of it first.
start.py a besoin du reste du dossier du kit. S'il s'agit d'un zip, extrayez-le d'abord en entier.\
"""

if __name__ == "__main__":
    version = tuple(sys.version_info)
    if version < (3, 11):
        sys.exit(TOO_OLD.format(*version))
    root = os.path.dirname(os.path.realpath(__file__))
    if not os.path.isfile(os.path.join(root, "tools", "bootstrap.py")):
        sys.exit(ALONE)
    sys.path.insert(0, root)
    from tools.bootstrap import main

    main(sys.argv[1:])
