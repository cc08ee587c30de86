import pytest

from hydrofreq.core.errors import OptionError
from hydrofreq.core.messages import Message
from hydrofreq.distributions.names import EVERYDAY_NAMES, spelling
from hydrofreq.distributions.registry import FAMILIES, METHOD_TITLES, family_named


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("GEV", "gev"),
        ("Generalized Extreme Value", "gev"),
        ("Log-Normal", "ln2"),
        ("lognormal III", "ln3"),
        ("log-pearson", "lp3"),
        ("Log Pearson Tipo III", "lp3"),
        ("Pearson type III", "pe3"),
        ("doble-gumbel", "gumbel-mixture"),
        ("EV I", "gumbel"),
        ("Pareto", "gpa"),
        ("logistica_generalizada", "glo"),
        ("Exponencial", "exponential"),
        ("Castillo V2", "castillo-v2"),
    ],
)
def test_everyday_names(typed, name):
    assert family_named(typed).name == name


def test_no_spelling_means_two_families():
    names = [*FAMILIES, *",".join(EVERYDAY_NAMES.values()).split(",")]
    assert len({spelling(name) for name in names}) == len(names)
    assert set(EVERYDAY_NAMES) <= set(FAMILIES)


@pytest.mark.parametrize(("typed", "near"), [("gumble", "gumbel"), ("log-person", "lp3")])
def test_a_slip_is_refused_with_the_nearest_name(typed, near):
    with pytest.raises(OptionError, match=f"did you mean {near}\\?"):
        family_named(typed)


def test_titles_can_be_translated():
    titles = [*(family.title for family in FAMILIES.values()), *METHOD_TITLES.values()]
    assert all(isinstance(title, Message) for title in titles)
