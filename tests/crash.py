"""`python -m tests.crash N ARGS…` runs enficc, and kills it at the Nth point of its writes to the lake."""

import itertools
import os
import signal
import sys

from enficc.lake import store


def at_each_write_point(act):
    """Calls ``act(number)`` half-way through each file, and before each rename. Returns the patches to apply."""
    numbers, write, rename = itertools.count(1), store._write_durably, os.replace

    def writing(path, data):
        path.write_bytes(data[: len(data) // 2])
        act(next(numbers))
        write(path, data)

    def renaming(source, target):
        if os.path.basename(os.path.dirname(source)) == "tmp":
            act(next(numbers))
        rename(source, target)

    return [(store, "_write_durably", writing), (os, "replace", renaming)]


if __name__ == "__main__":
    from enficc.cli.main import main

    fatal = int(sys.argv.pop(1))
    for patch in at_each_write_point(lambda number: number == fatal and os.kill(os.getpid(), signal.SIGKILL)):
        setattr(*patch)
    main()
