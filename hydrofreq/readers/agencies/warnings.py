"""The warnings that agencies' own layouts give rise to."""

WARNING_CODES = {
    "accumulated-rain": "A year's maximum is the rain of several days, measured all at once.",
    "agency-quality": "Values that the agency marks as unfit for use were left out.",
    "ambiguous-year": "A flood of 1 October has no time, so its water year is uncertain.",
    "flike-censoring": "How the censored floods of a FLIKE file were taken.",
    "flike-settings": "The model, priors and other settings of a FLIKE file were not used.",
    "flike-years": "The years of a FLIKE file repeat, so its flows were numbered instead.",
    "missing-peaks": "Years that have a daily maximum but no instantaneous peak were left out.",
    "partial-download": "The file is, or may be, one page of a longer response.",
    "peakless-years": "Years with no peak above the file's threshold have no annual maximum.",
    "rejected-years": "Years that the NRFA rejects were left out.",
    "suspect-extremes": "A year's extreme is a value that the agency marks as suspect.",
    "unreported-days": "Days of NOAA's daily summary with no report of rain were taken as gaps.",
}
