"""Writing files: whole or not at all, and never over an input."""

import errno
import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from hydrofreq.core.errors import InputError, OptionError
from hydrofreq.core.messages import say

Content = bytes | Iterable[bytes]
"""A file's bytes, whole or a piece at a time."""

_STREAMS = {"/dev/stdout": 1, "/dev/stderr": 2}
_DESCRIPTOR = re.compile(r"/(?:dev|proc/self)/fd/(\d+)")
_MOST_LINKS = 8

# The system's own words for these, which it gives only in English.
_CAUSES = {
    errno.EACCES: say("Permission denied"),
    errno.EPERM: say("Operation not permitted"),
    errno.ENOENT: say("No such file or directory"),
    errno.EEXIST: say("File exists"),
    errno.EISDIR: say("Is a directory"),
    errno.ENOTDIR: say("Not a directory"),
    errno.ENOSPC: say("No space left on device"),
    errno.EFBIG: say("File too large"),
    errno.EROFS: say("Read-only file system"),
    errno.ENAMETOOLONG: say("File name too long"),
}


def cause_of(error: Exception) -> str:
    """Why a file could not be read or written, to go inside a message."""
    if isinstance(error, OSError) and error.errno and error.strerror:
        return _CAUSES.get(error.errno, error.strerror)
    return str(error)


def cannot_write(path: Path, error: Exception) -> InputError:
    return InputError(
        say("cannot write {path}: {cause}; name another place", path=path, cause=cause_of(error))
    )


def discard_stdout() -> None:
    """After a write has failed, Python would complain again as it flushed on its way out."""
    with suppress(OSError, AttributeError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def staging_path(target: Path) -> Path:
    """A name beside the target, under which it is written until it is whole."""
    return target.with_name(f".hydrofreq-{secrets.token_hex(6)}.part")


def _same_file(output: Path, other: str | Path) -> bool:
    with suppress(OSError, ValueError):
        theirs = os.fstat(0) if other == "-" else Path(other).stat()
        return output.is_file() and os.path.samestat(output.stat(), theirs)
    return False


def check_targets(outputs: Iterable[Path], inputs: Iterable[str | Path]) -> None:
    """Refuse, before any work is done, outputs that could not or must not be written."""
    outputs, inputs = list(outputs), list(inputs)
    if len({os.path.realpath(output) for output in outputs}) < len(outputs):
        raise OptionError(
            say("{path} is named for two outputs; give each its own file", path=outputs[0])
        )
    for output in outputs:
        if any(_same_file(output, source) for source in inputs):
            raise OptionError(
                say(
                    "{path} is an input, and will not be overwritten; name another file",
                    path=output,
                )
            )
        if not os.path.isdir(output.parent):  # noqa: PTH112 (Path.is_dir raises on absurd names)
            raise InputError(
                say(
                    "cannot write {path}: there is no folder {folder}; make it first",
                    path=output,
                    folder=output.parent,
                )
            )


def _open_descriptor(path: Path) -> int | None:
    """The stream that a name such as /dev/stdout stands for."""
    for _ in range(_MOST_LINKS):
        name = path.absolute().as_posix()
        if numbered := _DESCRIPTOR.fullmatch(name):
            return int(numbered[1])
        if name in _STREAMS or not path.is_symlink():
            return _STREAMS.get(name)
        path = path.parent / path.readlink()
    return None


def _wrote_in_place(path: Path, pieces: Iterable[bytes]) -> bool:
    """A stream, device or pipe cannot be replaced; and opening `>> log` again would empty it."""
    if (descriptor := _open_descriptor(path)) is not None:
        sys.stdout.flush()
        with open(descriptor, "wb", closefd=False) as stream:
            stream.writelines(pieces)
    elif path.exists() and not path.is_file():
        with path.open("wb") as stream:
            stream.writelines(pieces)
    else:
        return False
    return True


def write_files(contents: Mapping[Path, Content]) -> None:
    """Write every file beside its target, and only then move them all into place."""
    staged: dict[Path, Path] = {}
    path = Path()
    try:
        for path, content in contents.items():
            pieces = [content] if isinstance(content, bytes) else content
            if _wrote_in_place(path, pieces):
                continue
            target = Path(os.path.realpath(path))
            target.parent.mkdir(exist_ok=True)
            staged[target] = staging_path(target)
            with staged[target].open("xb") as file:
                file.writelines(pieces)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, staged[target])
        for path, temporary in staged.items():
            temporary.replace(path)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        for temporary in staged.values():
            with suppress(OSError):
                temporary.unlink()
