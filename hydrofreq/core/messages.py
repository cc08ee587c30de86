"""Messages."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    """A warning. Programs match on `code`, which is stable; people read `message`."""

    code: str
    message: str

    def to_dict(self) -> dict[str, str]:
        return {"code": self.code, "message": self.message}
