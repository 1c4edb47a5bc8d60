"""The `taufold` command of the Python package. Its code is in the package's extension module."""

import ctypes
import os
import signal
import sys
from importlib.machinery import PathFinder
from importlib.util import find_spec


def main() -> int:
    """Run the command's own `main`. Importing the package would load NumPy, which takes longer than most runs."""
    package = find_spec("taufold")
    core = package and PathFinder.find_spec("_core", package.submodule_search_locations)
    if core is None:
        raise SystemExit("error: the package taufold is not installed whole; install it again")
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    words = [os.fsencode(word) for word in sys.argv]
    return int(ctypes.CDLL(core.origin).main(len(words), (ctypes.c_char_p * (len(words) + 1))(*words)))
