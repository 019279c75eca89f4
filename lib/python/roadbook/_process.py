"""One Deno process, and the objects in it."""

import contextlib
import mmap
import os
import signal
import subprocess
import tempfile
import threading
import weakref
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from . import errors
from ._codec import HEADER, Decoder, Handle, encode, padded
from ._deno import command, environment

_METHOD = object()
_ERRORS: dict[str, type[Exception]] = {
    kind.__name__: kind for kind in [AttributeError, errors.RoadbookError, *errors.RoadbookError.__subclasses__()]
}


def _end(child: "subprocess.Popen[bytes]", owner: int, files: Sequence[int]) -> None:
    if os.getpid() != owner:
        return  # A fork must leave its parent's process alone.
    if child.poll() is None:
        os.killpg(child.pid, signal.SIGKILL)
    child.wait()
    for file in files:
        os.close(file)


def _nameless_file() -> int:
    if hasattr(os, "memfd_create"):
        return os.memfd_create("roadbook")
    with tempfile.TemporaryFile() as file:
        return os.dup(file.fileno())


def _error_of(told: dict[str, Any]) -> Exception:
    name, message, stack = told["name"], told["message"], told.get("stack") or ""
    if name == "EnvError":
        error = errors.EnvError(f"{message}\n\n{stack}".strip())
        error.index = told["index"]
        return error
    return _ERRORS[name](message) if name in _ERRORS else errors.RoadbookError(stack or message)


class Process:
    """A Deno process that answers requests over two pipes. It ends with this object, and with Python."""

    def __init__(self) -> None:
        self._owner = os.getpid()
        stdin, self._requests = os.pipe()
        self._replies, replies = os.pipe()
        self._shelf = _nameless_file()
        passed = [replies, self._shelf]
        try:
            # A session of its own keeps a terminal's Ctrl-C from it: what that ends is for Python to decide.
            self._child = subprocess.Popen(
                [*command("run", "--allow-all", "--quiet"), *(f"/dev/fd/{file}" for file in passed), str(self._owner)],
                stdin=stdin,
                pass_fds=passed,
                start_new_session=True,
                env=environment(),
            )
        finally:
            os.close(stdin)
            os.close(replies)
        files = [self._requests, self._replies, self._shelf]
        self._end = weakref.finalize(self, _end, self._child, self._owner, files)
        self._lock = threading.Lock()
        self._buffer = memoryview(bytearray(1 << 16))  # Any longer reply is on the shelf.
        self._mapped = memoryview(b"")
        self._dropped: list[int] = []
        me = weakref.ref(self)
        self._decoder = Decoder(lambda tag: _METHOD if tag["$"] == "method" else Remote(me, tag))

    @property
    def pid(self) -> int:
        return self._child.pid

    @property
    def usable(self) -> bool:
        """False once it has ended, and in a fork."""
        return self._end.alive and os.getpid() == self._owner

    def call(self, name: str, *args: object) -> Any:
        """Calls a method of `bridge/desk.ts`."""
        return self.request("call", 0, name, args)

    def request(self, verb: str, handle: int, name: str, args: Sequence[object] = ()) -> Any:
        def message() -> bytes:
            count = len(self._dropped)
            encoded = encode([verb, handle, name, args, self._dropped[:count]])
            del self._dropped[:count]
            return encoded

        return self.send(message)

    def send(self, write: Callable[[], bytes]) -> Any:
        """Sends the request that `write` gives, and returns its value."""
        with self._lock:
            if not self.usable:
                raise errors.StateError(
                    "Cannot reach the simulator: it was closed or interrupted, it died, or it belongs to the process "
                    "that this one was forked from. Call reset() to start it again."
                )
            message = write()
            try:
                failure, value = self._decoder.decode(self._exchange(message))
            except (EOFError, BrokenPipeError):
                with contextlib.suppress(subprocess.TimeoutExpired):
                    self._child.wait(1)
                self._end()
                code = self._child.returncode
                how = f"signal {-code}" if code < 0 else f"exit code {code}"
                raise errors.StateError(f"Cannot go on: the simulator's Deno process has died, with {how}.") from None
            except BaseException:
                self._end()  # After a Ctrl-C, the next reply would answer the wrong request.
                raise
        if failure is not None:
            raise _error_of(failure)
        return value

    def _exchange(self, message: bytes) -> memoryview:
        sent = os.write(self._requests, message)
        while sent < len(message):
            sent += os.write(self._requests, memoryview(message)[sent:])
        size, got = HEADER.size, 0
        while got < size:
            count = os.readv(self._replies, [self._buffer[got:]])
            if count == 0:
                raise EOFError
            got += count
            if got >= HEADER.size:
                text, arrays = HEADER.unpack_from(self._buffer)
                if text == 0:
                    return self._shelved(arrays)
                size = HEADER.size + padded(text) + arrays
        return self._buffer

    def _shelved(self, size: int) -> memoryview:
        if size > len(self._mapped):
            self._mapped = memoryview(mmap.mmap(self._shelf, size, access=mmap.ACCESS_READ))
        return self._mapped

    def close(self) -> None:
        """Closes its envs, and ends it."""
        try:
            if self.usable:
                with contextlib.suppress(errors.StateError):
                    self.call("close")
        finally:
            self._end()
            self._mapped = memoryview(b"")  # A mapping keeps a file open until its last view has gone.
            self._decoder.forget()


def camel_case(name: str) -> str:
    first, *rest = name.split("_")
    return first + "".join(word.capitalize() for word in rest)


def arguments(args: Sequence[object], keywords: dict[str, object]) -> list[object]:
    """Keyword arguments become a last options object, in camelCase."""
    return [*args, {camel_case(key): value for key, value in keywords.items()}] if keywords else [*args]


class Remote(Handle):
    """An object in the simulator, such as `env.agent`. Its members have their TypeScript names in snake_case."""

    _process: "weakref.ref[Process]"
    _identity: int
    _type: str

    def __init__(self, process: "weakref.ref[Process]", tag: dict[str, Any]) -> None:
        vars(self).update(_process=process, _handle=tag["handle"], _identity=tag["identity"], _type=tag["type"])

    def _owner(self) -> Process:
        process = self._process()
        if process is None:
            raise errors.StateError(f"Cannot use this {self._type}: its env has been closed.")
        return process

    def _call(self, name: str, /, *args: object, **keywords: object) -> Any:
        return self._owner().request("call", self._handle, name, arguments(args, keywords))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        value = self._owner().request("get", self._handle, name)
        return partial(self._call, name) if value is _METHOD else value

    def __setattr__(self, name: str, value: object) -> None:
        self._owner().request("set", self._handle, name, [value])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Remote) and other._process is self._process and other._identity == self._identity

    def __hash__(self) -> int:
        return self._identity

    def __repr__(self) -> str:
        return f"<{self._type} in the simulator>"

    def __del__(self) -> None:
        if (process := self._process()) is not None:
            process._dropped.append(self._handle)
