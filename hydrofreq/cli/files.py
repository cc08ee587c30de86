"""Writing files: whole or not at all, and never over an input."""

import os
import secrets
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from hydrofreq.core.errors import InputError, OptionError


def _same_file(output: Path, other: str | Path) -> bool:
    with suppress(OSError, ValueError):
        theirs = os.fstat(0) if other == "-" else Path(other).stat()
        return output.is_file() and os.path.samestat(output.stat(), theirs)
    return False


def check_targets(outputs: Iterable[Path], inputs: Iterable[str | Path]) -> None:
    """Refuse, before any work is done, outputs that could not or must not be written."""
    outputs, inputs = list(outputs), list(inputs)
    if len({os.path.realpath(output) for output in outputs}) < len(outputs):
        raise OptionError(f"{outputs[0]} is named for two outputs; give each its own file")
    for output in outputs:
        if any(_same_file(output, source) for source in inputs):
            raise OptionError(
                f"{output} is an input, and will not be overwritten; name another file"
            )
        if not os.path.isdir(output.parent):  # noqa: PTH112 (Path.is_dir raises on absurd names)
            raise InputError(
                f"cannot write {output}: there is no folder {output.parent}; make it first"
            )


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write every file beside its target, and only then move them all into place."""
    staged: dict[Path, Path] = {}
    path = Path()
    try:
        for path, content in contents.items():
            if path.exists() and not path.is_file():
                path.write_bytes(content)  # a device or a pipe, which cannot be replaced
                continue
            target = Path(os.path.realpath(path))
            target.parent.mkdir(exist_ok=True)
            staged[target] = target.with_name(f".hydrofreq-{secrets.token_hex(6)}.part")
            with staged[target].open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, staged[target])
        for path, temporary in staged.items():
            temporary.replace(path)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; name another place") from error
    finally:
        for temporary in staged.values():
            with suppress(OSError):
                temporary.unlink()
