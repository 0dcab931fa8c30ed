"""Standard output and error, which may be closed, full, or in an encoding that lacks the users' letters."""

import contextlib
import io
import os
import sys
from collections.abc import Iterator
from typing import Any, TextIO


class Stream:
    """Stands for a text stream. The first write that fails is kept in `error`, and later text is dropped.

    So the files that a command writes are not lost with its printed text.
    """

    def __init__(self, stream: TextIO, stops_at_broken_pipe: bool) -> None:
        self.error: OSError | None = None
        self._stream = stream
        self._stops_at_broken_pipe = stops_at_broken_pipe
        if isinstance(stream, io.TextIOWrapper):
            with self._guard():
                stream.reconfigure(errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        if self.error is None:
            with self._guard():
                self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._guard():
            self._stream.flush()

    @contextlib.contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.error = self.error or error
            # What is left in the buffer must go somewhere, or Python complains as it flushes at exit.
            with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if self._stops_at_broken_pipe and isinstance(error, BrokenPipeError):
                raise


@contextlib.contextmanager
def guarded() -> Iterator[Stream]:
    """Puts a Stream in place of each of the two, and gives that of standard output. A lost note is no failure."""
    with contextlib.ExitStack() as stack:
        # Python has None for a stream that was closed at its start. Writes to a read-only descriptor fail alike.
        out, err = (
            stream or stack.enter_context(open(os.open(os.devnull, os.O_RDONLY), "w", encoding="utf-8"))
            for stream in (sys.stdout, sys.stderr)
        )
        output: Any = Stream(out, stops_at_broken_pipe=True)
        notes: Any = Stream(err, stops_at_broken_pipe=False)
        stack.enter_context(contextlib.redirect_stdout(output))
        stack.enter_context(contextlib.redirect_stderr(notes))
        try:
            yield output
        finally:
            notes.flush()
            with contextlib.suppress(BrokenPipeError):
                output.flush()


def print_utf8() -> None:
    """For text that a program will read, whatever the terminal's encoding."""
    sys.stdout.flush()
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(encoding="utf-8", errors="backslashreplace")
