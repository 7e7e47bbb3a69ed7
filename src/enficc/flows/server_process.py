"""A Prefect server on loopback, as a child process that ends when its parent does."""

import os
import signal
import sys
import threading


def _stop_with_the_parent() -> None:
    sys.stdin.buffer.read()  # Returns when the parent closes the pipe, or dies.
    signal.raise_signal(signal.SIGTERM)
    threading.Event().wait(10)
    os._exit(1)


def main(port: int, lasting: bool) -> None:
    threading.Thread(target=_stop_with_the_parent, daemon=True).start()
    import uvicorn
    from prefect.server.api.server import create_app

    uvicorn.run(create_app(ephemeral=not lasting, final=True), host="127.0.0.1", port=port, log_level="error")


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2] == "lasting")
