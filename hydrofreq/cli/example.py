from pathlib import Path

import click

from hydrofreq.cli.options import Command
from hydrofreq.core.errors import InputError
from hydrofreq.core.files import cannot_write, write_files
from hydrofreq.core.messages import say

_PACKAGE = Path(__file__).parent.parent
_FOLDERS = ("data", "examples")


def _samples() -> dict[Path, bytes]:
    """A wheel carries them inside the package; in a clone they lie beside it."""
    root = _PACKAGE / "samples" if (_PACKAGE / "samples").is_dir() else _PACKAGE.parent
    files = (file for folder in _FOLDERS for file in sorted((root / folder).iterdir()))
    return {file.relative_to(root): file.read_bytes() for file in files if file.is_file()}


@click.command("example", cls=Command)
@click.argument("folder", default=".", type=click.Path(file_okay=False, path_type=Path))
def command(folder: Path) -> None:
    """Write the sample files that the examples use.

    They go into data/ and examples/ under FOLDER, or under the current folder. A file of yours is
    never replaced.

    \b
    Example:
      hydrofreq example samples
    """
    samples = {folder / name: content for name, content in _samples().items()}
    try:
        for path in filter(Path.exists, samples):
            if path.read_bytes() != samples[path]:
                raise InputError(
                    say(
                        "{path} exists, and is not the sample; name an empty folder, as in "
                        "[[hydrofreq example samples]]",
                        path=path,
                    )
                )
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise cannot_write(folder, error) from error
    write_files({path: content for path, content in samples.items() if not path.exists()})
    click.echo(
        say(
            "The samples are in {data} and {examples}. Try:",
            data=folder / "data",
            examples=folder / "examples",
        )
    )
    click.echo(f"  hydrofreq fit {folder / 'data' / 'mezcala.csv'}")
    click.echo(f"  hydrofreq network {folder / 'data' / 'papaloapan.csv'} --validate")
