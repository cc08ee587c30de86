"""What a user puts at the head of a report."""

from dataclasses import dataclass

from hydrofreq.core.options import Option, option_field


@dataclass(frozen=True)
class TitleBlock:
    """A report has no date unless it is given one, so that the same input gives the same bytes."""

    title: str | None = option_field(Option("--title", "The report's title."))
    author: str | None = option_field(Option("--author", "Who prepared it."))
    project: str | None = option_field(Option("--project", "The project that it belongs to."))
    date: str | None = option_field(Option("--date", "Its date, as it should be printed."))
