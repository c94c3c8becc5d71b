"""Ctrl-C and SIGTERM as a request to finish with the best so far."""

import signal
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
# `timeout` and `make` pass one signal on twice, so only a later one means "give up".
_PATIENCE = 2.0


@contextmanager
def stop_on_signal() -> Iterator[threading.Event]:
    """An event that the first signal sets. A signal two seconds after that raises KeyboardInterrupt."""
    stop = threading.Event()
    heard: list[float] = []

    def handle(*_: object) -> None:
        heard.append(time.monotonic())
        if heard[-1] - heard[0] > _PATIENCE:
            raise KeyboardInterrupt

    with ExitStack() as undo:
        # Python's handlers wait while the main thread is in compiled code. The wake-up socket does not.
        listening, waking = socket.socketpair()
        undo.enter_context(waking).setblocking(False)
        threading.Thread(target=_listen, args=(listening, stop), daemon=True).start()
        undo.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(waking.fileno()))
        for number in _SIGNALS:
            undo.callback(signal.signal, number, signal.signal(number, handle))
        yield stop


def _listen(listening: socket.socket, stop: threading.Event) -> None:
    with listening:
        while number := listening.recv(1):
            if number[0] in _SIGNALS:
                stop.set()
