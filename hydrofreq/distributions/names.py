"""What hydrologists call each family, in English and Spanish."""

import re
import unicodedata

# A name that could mean a family which is not offered, such as logistic or Fréchet, is left out.
EVERYDAY_NAMES = {
    "gumbel": "gum, ev1, extreme value 1, extreme value type 1, valores extremos tipo 1",
    "gev": "generalised extreme value, general extreme value, genextreme, gve, "
    "general de valores extremos, generalizada de valores extremos, valores extremos generalizada",
    "glo": "generalised logistic, gl, logística generalizada",
    "ln2": "lognormal, lognormal 2, lognormal 2p, two-parameter lognormal, ln, galton, "
    "lognormal de 2 parámetros, lognormal de dos parámetros",
    "ln3": "lognormal 3, lognormal 3p, three-parameter lognormal, gno, generalised normal, "
    "lognormal de 3 parámetros, lognormal de tres parámetros",
    "pe3": "pearson, pearson 3, pearson type 3, pearson tipo 3, p3, gamma 3, gamma 3p, "
    "gamma de 3 parámetros, gamma de tres parámetros",
    "lp3": "log-pearson, log-pearson 3, log-pearson type 3, log-pearson tipo 3",
    "gamma": "gam, gama, gamma 2, gamma 2p, gamma de 2 parámetros, gamma de dos parámetros",
    "gpa": "pareto, generalised pareto, genpareto, gp, gpd, pareto generalizada",
    "weibull": "wei, weibull 3, weibull 3p, three-parameter weibull",
    "normal": "nor, norm, gauss, gaussian, gaussiana",
    "exponential": "exp, expon, exponencial",
    "kappa": "kap",
    "wakeby": "wak",
    "gumbel-mixture": "double gumbel, mixed gumbel, two-population gumbel, doble gumbel, "
    "gumbel doble, gumbel mixta, gumbel dos poblaciones, gumbel de dos poblaciones",
    "tcev": "two-component extreme value, valores extremos de dos componentes",
    "tukey-gh": "tukey, g-and-h, tukey g-and-h",
}


def spelling(name: str) -> str:
    """A name without its case, accents and punctuation, so that Log-Pearson III is logpearson3."""
    letters = re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", name.casefold()))
    letters = re.sub(r"(?<=type|tipo)i$|(?<=^ev)i$", "1", letters.replace("ized", "ised"))
    return re.sub(r"ii$", "2", re.sub(r"iii$", "3", letters))


EVERYDAY_SPELLINGS = {
    spelling(name): family for family, names in EVERYDAY_NAMES.items() for name in names.split(",")
}
