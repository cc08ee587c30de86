"""A report's account of its methods, with references to those that it used."""

from collections.abc import Iterable

from hydrofreq.render.document import Block, Heading, Notes, Paragraph

_WORKS = {
    "castillo": "Castillo, E., Moreno, E. and Puig-Pey, J. Nuevos modelos de distribuciones de "
    "extremos basados en aproximaciones en las ramas. Universidad de Santander.",
    "coles": "Coles, S. (2001). An Introduction to Statistical Modeling of Extreme Values. "
    "Springer.",
    "dominguez": "Domínguez Esquivel, J. Y. (1995). El principio de máxima entropía en las "
    "distribuciones bivariadas de valores extremos. Master's thesis, Facultad de Ingeniería, UNAM.",
    "efron": "Efron, B. and Tibshirani, R. J. (1993). An Introduction to the Bootstrap. Chapman "
    "and Hall.",
    "england": "England, J. F. and others (2019). Guidelines for Determining Flood Flow Frequency: "
    "Bulletin 17C. US Geological Survey Techniques and Methods 4-B5.",
    "escalante": "Escalante (2017). Comunicaciones en Estadística 10(1).",
    "hosking": "Hosking, J. R. M. and Wallis, J. R. (1997). Regional Frequency Analysis: An "
    "Approach Based on L-Moments. Cambridge University Press.",
    "jimenez": "Jiménez, J. A. and Martínez, J. (2006). Revista Colombiana de Estadística 29, "
    "1-16.",
    "kendall": "Kendall, M. G. (1975). Rank Correlation Methods. Griffin.",
    "martins": "Martins, E. S. and Stedinger, J. R. (2000). Water Resources Research 36, 737-744.",
    "miras": "Mirás, J. La distribución cuantil-beta. Instituto Galego de Estatística.",
    "pettitt": "Pettitt, A. N. (1979). Applied Statistics 28, 126-135.",
    "rossi": "Rossi, F., Fiorentino, M. and Versace, P. (1984). Water Resources Research 20, "
    "847-856.",
    "stedinger": "Stedinger, J. R. and Cohn, T. A. (1986). Water Resources Research 22, 785-793.",
    "weerahandi": "Weerahandi, S. (1993). Journal of the American Statistical Association 88, "
    "899-905.",
}

# What a report may have used: a sentence on it, and the works that the sentence cites.
_TOPICS: dict[str, tuple[str, tuple[str, ...]]] = {
    "comparison": (
        "Each candidate is fitted to the annual values. Its standard error of fit is the root mean "
        "square gap between the sorted values and the curve at their plotting positions, with one "
        "degree of freedom taken for each parameter (Domínguez Esquivel, 1995). A fit is not "
        "selected if it failed, ends short of an observed value, or has a tail without a mean.",
        ("dominguez",),
    ),
    "lmom": ("L-moment fits follow Hosking and Wallis (1997).", ("hosking",)),
    "pome": (
        "Maximum entropy matches the means of the reduced variate and of its negative exponential "
        "(Domínguez Esquivel, 1995).",
        ("dominguez",),
    ),
    "tail-ls": (
        "The tail criterion of Castillo, Moreno and Puig-Pey minimises the relative error of the "
        "exceedance probabilities, and so follows the largest few values.",
        ("castillo",),
    ),
    "gml": ("Generalised likelihood uses the prior of Martins and Stedinger (2000).", ("martins",)),
    "tcev": ("The two-component model is that of Rossi and others (1984).", ("rossi",)),
    "tukey-gh": ("The g-and-h fits follow Jiménez and Martínez (2006).", ("jimenez",)),
    "quantile-beta": ("The quantile-beta fits follow Mirás.", ("miras",)),
    "history": (
        "Historical and censored years enter the likelihood as probabilities of their ranges "
        "(Stedinger and Cohn, 1986).",
        ("stedinger",),
    ),
    "pivotal": (
        "Pivotal limits are simulated from quantities whose distribution does not depend on the "
        "unknown parameters: exactly for the Gumbel distribution, and by generalised pivots "
        "(Weerahandi, 1993) on three L-moments where there is a shape.",
        ("weerahandi",),
    ),
    "profile": ("Profile-likelihood limits follow Coles (2001).", ("coles",)),
    "asymptotic": ("Asymptotic limits follow Domínguez Esquivel (1995).", ("dominguez",)),
    "bootstrap": ("Bootstrap limits are studentised (Efron and Tibshirani, 1993).", ("efron",)),
    "checks": (
        "The record is tested for trend (Kendall, 1975), a break (Pettitt, 1979), dependence, "
        "homogeneity and outliers (England and others, 2019). The tests remove nothing.",
        ("kendall", "pettitt", "england"),
    ),
    "pair": (
        "The two stations are joined by a bivariate extreme-value model (Domínguez Esquivel, 1995; "
        "Coles, 2001).",
        ("dominguez", "coles"),
    ),
    "pot": (
        "Peaks over a threshold combine a distribution of the excesses (Coles, 2001) with one of "
        "the yearly counts (Escalante, 2017).",
        ("coles", "escalante"),
    ),
    "b17c": (
        "Log-Pearson III is fitted by the Expected Moments Algorithm, with its test for low "
        "outliers and its limits, as in Bulletin 17C (England and others, 2019). hydrofreq is not "
        "USGS software.",
        ("england",),
    ),
}


def method_blocks(used: Iterable[str]) -> list[Block]:
    """`used` holds the names of distributions, methods, kinds of limits and analyses."""
    wanted = set(used)
    topics = [topic for name, topic in _TOPICS.items() if name in wanted]
    cited = {work for _, works in topics for work in works}
    caveat = (
        "All limits assume that the distribution is the right one, that the record is accurate, "
        "and that the future will be like the past."
    )
    return [
        *(Paragraph(text) for text, _ in topics),
        Paragraph(caveat),
        Heading("References"),
        Notes([entry for name, entry in _WORKS.items() if name in cited]),
    ]
