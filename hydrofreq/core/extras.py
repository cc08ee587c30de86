"""What to tell a user who lacks an optional part."""

from hydrofreq.core.messages import say


def how_to_install(extra: str) -> str:
    """Never by the bare name, which a registry may have given to another package."""
    return say(
        "Install hydrofreq again from where you got it: in its folder, pip install '.[{extra}]'; "
        "or from its git URL, pip install 'hydrofreq[{extra}] @ git+URL'",
        extra=extra,
    )
