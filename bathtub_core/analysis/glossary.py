"""Terms that explain themselves on hover."""

import html
import re

TERMS = {
    "ΔAICc": "How far a model's AICc lies behind the best. Under 2 is a tie; over 10 all but rules it out.",
    "AICc": "A score of how badly a model fits, with a penalty for each parameter. Lower is better.",
    "AIC": "Like AICc, without its correction for small samples. Lower is better.",
    "BIC": "Like AICc, with a heavier penalty for each parameter. Lower is better.",
    "ln L": "The log-likelihood: how probable the data are under the model. Higher is better.",
    "Log-likelihood": "How probable the data are under this curve, as a logarithm. Higher is better.",
    "Weight": "This model's share of the evidence among those compared.",
    "TTT": "Total time on test: the share of all running time that is used up when a share of the units has failed.",
    "K-S": "Kolmogorov-Smirnov: the widest gap between the model's survival curve and the data's.",
    "Kaplan-Meier": "The share still working at each age, from the data alone, allowing for survivors.",
    "Turnbull": "The share still working at each age, from inspections alone.",
    "hazard": "The failure rate at an age, among the units that have reached it.",
    "profile likelihood": "An interval of all the values at which the model can still fit the data nearly as well.",
    "Wald": "An interval from the standard error. It is quick, and good with many failures.",
    "bootstrap": "Fitting many simulated samples again, to see how far the answer scatters.",
    "prediction interval": "Where the count should fall, allowing for both chance and the doubt about the fit.",
    "AFR": "Annual failure rate: the share that would fail in a year of running at this rate.",
    "FIT": "Failures in time: how many come in a billion hours of running.",
    "MTBF": "Mean time between failures: running time for each failure at this rate. It is not how long a unit lasts.",
    "useful life": "The ages at which the failure rate stays under twice its least.",
    "effective parameters": "How many free parameters a smoothed curve is worth.",
    "Weibayes": "A bound on life from few or no failures, with the Weibull shape assumed.",
}
B_LIFE = "The age by which {}% of the units have failed."
PATTERN = re.compile(rf"(?<![\w-])({'|'.join(map(re.escape, TERMS))}|B\d\d?(?:\.\d+)?(?= life))(?![\w-])")


def meaning(term: str) -> str:
    return TERMS.get(term) or B_LIFE.format(term[1:])


def as_explained_html(text: str) -> str:
    """The text, escaped, with each term's meaning on its first mention."""
    parts, seen = [], set()
    for place, part in enumerate(PATTERN.split(text)):
        if place % 2 and part not in seen:
            seen.add(part)
            parts.append(f'<abbr title="{html.escape(meaning(part))}">{html.escape(part)}</abbr>')
        else:
            parts.append(html.escape(part))
    return "".join(parts)
