"""The command lipp, which hands over to the program inside the package."""

import os
import signal
import subprocess
import sys

from ._binary import binary


def main() -> int:
    """Run the program with this process's arguments."""
    command = [binary(), *sys.argv[1:]]
    if sys.platform != "win32":
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and exec would pass that on
        os.execv(command[0], command)
    # Windows has no exec. Ctrl-C reaches the program too, which needs time to save its plan.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main())
