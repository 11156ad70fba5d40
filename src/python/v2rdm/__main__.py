"""The command v2rdm, which is the engine itself."""

import os
import signal
import subprocess
import sys

from ._errors import EngineError
from ._launch import program


def main() -> None:
    try:
        command = [str(program()), *sys.argv[1:]]
    except EngineError as missing:
        sys.exit(f"error: {missing}")
    if os.name == "posix":
        os.execv(command[0], command)

    # Windows has no exec. Ctrl-C reaches the tool too, which then winds up by itself.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    main()
