"""The one child process that does all the numerics, and the line to it."""

from __future__ import annotations

import atexit
import contextlib
import itertools
import os
import queue
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO, Any, cast

from . import _protocol
from ._errors import EngineError, InputError, InputWarning
from ._launch import as_the_job, program
from ._protocol import Message

# A wait is cut into pieces of so many seconds, since not every system interrupts one for Ctrl-C.
_POLL = 0.2

# What takes the engine's reports of progress, or answers its questions.
Handler = Callable[[Message], Any]

# No debugger is going to attach, and its sockets would outlast an engine that is killed.
_RUNTIME_SETTINGS = {"DOTNET_EnableDiagnostics": "0"}


def _widen(*pipes: IO[bytes]) -> None:
    """Large arrays then pass with fewer switches between the processes. A limit of the system may forbid it."""
    if sys.platform == "linux":
        import fcntl

        for pipe in pipes:
            with contextlib.suppress(OSError):
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 1 << 20)


@dataclass
class Reply:
    id: int
    value: Any
    warnings: list[str]
    was_interrupted: bool


class Engine:
    """Only its two threads touch the pipes, so Ctrl-C, which strikes the main thread, cannot cut a message in two."""

    def __init__(self) -> None:
        command = [str(program()), "serve", "--parent", str(os.getpid())]
        try:
            # In a session of its own, so that signals from the terminal do not reach it.
            self._process = subprocess.Popen(
                command,
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env=_RUNTIME_SETTINGS | dict(os.environ),
                start_new_session=True,
            )
        except OSError as failure:
            raise EngineError(
                f"The engine cannot be started ({failure}); install the wheel for this platform."
            ) from None
        self._input = cast(IO[bytes], self._process.stdin)
        self._output = cast(IO[bytes], self._process.stdout)
        self._complaints = cast(IO[bytes], self._process.stderr)
        _widen(self._input, self._output)
        self._ids = itertools.count()
        self._outbox: queue.SimpleQueue[list[memoryview] | None] = queue.SimpleQueue()
        self._inboxes: dict[int, queue.SimpleQueue[Message]] = {}
        self._cause_of_death: str | None = None
        for work in (self._write, self._read):
            threading.Thread(target=work, name="v2rdm engine", daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return self._cause_of_death is None and self._process.poll() is None

    def call(self, request: Message, report: Handler | None = None, answer: Handler | None = None) -> Reply:
        """Waits for the reply. Ctrl-C cancels, and waits for what was reached; a second one stops waiting."""
        number = next(self._ids)
        pieces = _protocol.encode({**request, "id": number})
        inbox = self._inboxes[number] = queue.SimpleQueue()
        try:
            try:
                self._outbox.put(pieces)
                return Reply(number, *self._await(inbox, report, answer), was_interrupted=False)
            except KeyboardInterrupt:
                self.tell("cancel", number)
                return Reply(number, *self._await(inbox, None, None), was_interrupted=True)
        except BaseException:
            self.tell("cancel", number)
            self.tell("release", number)
            raise
        finally:
            del self._inboxes[number]

    def tell(self, operation: str, number: int) -> None:
        """Sends what has no reply. It takes no lock, so a finaliser may call it."""
        if self._cause_of_death is None:
            self._outbox.put(_protocol.encode({"operation": operation, "id": number}))

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()

    def disown(self) -> None:
        """In a forked child: lets go of the parent's engine without disturbing it."""
        self._cause_of_death = "The engine belongs to the parent process."
        self._process.returncode = 0
        for pipe in (self._input, self._output, self._complaints):
            pipe.close()

    def _await(
        self, inbox: queue.SimpleQueue[Message], report: Handler | None, answer: Handler | None
    ) -> tuple[Any, list[str]]:
        while True:
            try:
                message = inbox.get(timeout=_POLL)
            except queue.Empty:
                if self._cause_of_death is not None:
                    raise EngineError(self._cause_of_death) from None
                continue
            kind, value = message["kind"], message["value"]
            if kind == "result":
                return value, message["warnings"]
            if kind not in ("progress", "question"):
                raise InputError(value) if kind == "input-error" else EngineError(value)
            if kind == "progress" and report is not None:
                report(value)
            if kind == "question" and answer is not None:
                self._outbox.put(_protocol.encode({"operation": "answer", "id": message["id"], "value": answer(value)}))

    def _write(self) -> None:
        with contextlib.suppress(OSError), self._input:
            while (pieces := self._outbox.get()) is not None:
                _protocol.write(self._input, pieces)
                del pieces

    def _read(self) -> None:
        cause = "The engine sent what cannot be read; install the wheel again."
        try:
            version = _protocol.read(self._output).get("protocol")
            if version != _protocol.VERSION:
                cause = f"The engine speaks protocol {version}, not {_protocol.VERSION}; install the wheel again."
                return
            while True:
                self._deliver(_protocol.read(self._output))
        except EOFError:
            cause = self._obituary()
        except MemoryError:
            cause = "The reply of the engine does not fit in memory; use fewer orbitals or a lower rdm_order."
        finally:
            self.stop()
            self._cause_of_death = cause
            self._outbox.put(None)
            self._output.close()
            self._complaints.close()

    def _deliver(self, message: Message) -> None:
        if inbox := self._inboxes.get(message["id"]):
            inbox.put(message)
        elif message["kind"] == "result":
            self.tell("release", message["id"])

    def _obituary(self) -> str:
        last_words = self._complaints.read().decode(errors="replace").strip().partition("\n")[0]
        code = self._process.wait()
        how = f"was killed by signal {-code}, perhaps for lack of memory" if code < 0 else f"ended with code {code}"
        return f"The engine {how}. {last_words}".rstrip() + " The next call starts a new one."


_current: Engine | None = None
_starting = threading.Lock()


def engine() -> Engine:
    """The engine of this process, which is started if there is none, or if it has died."""
    global _current
    with _starting:
        if _current is None or not _current.is_alive:
            with as_the_job():
                _current = Engine()
        return _current


def ask(request: Message) -> Any:
    """For an operation that has nothing to show when it is interrupted."""
    reply = engine().call(request)
    if reply.was_interrupted:
        raise KeyboardInterrupt
    for text in reply.warnings:
        warnings.warn(InputWarning(text), stacklevel=3)
    return reply.value


def _after_fork() -> None:
    global _current, _starting
    if _current is not None:
        _current.disown()
    _current = None
    _starting = threading.Lock()


def _at_exit() -> None:
    if _current is not None:
        _current.stop()


atexit.register(_at_exit)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
