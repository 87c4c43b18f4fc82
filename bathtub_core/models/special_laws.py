"""Laws that rest on special functions, carried on into the tails where SciPy's probabilities underflow."""

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.models.laws import Law, Numeric, cumulative_hazard, log_complement

LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)
UNDERFLOW = 1e-290


def lognormal(t: Array, mu: Numeric, sigma: Numeric) -> Law:
    z = (np.log(t) - mu) / sigma
    return Law(lambda: -special.log_ndtr(-z), log_pdf=-z * z / 2 - np.log(sigma) - np.log(t) - LOG_ROOT_TWO_PI)


def generalized_gamma(t: Array, mu: Numeric, sigma: Numeric, q: Numeric) -> Law:
    w = (np.log(t) - mu) / sigma
    x = q * w
    k = 1 / np.maximum(q * q, 1e-100)
    series = 1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720 + x / 5040))))
    deviance = w * w * np.where(np.abs(x) < 0.02, series, (np.expm1(x) - x) / (x * x))
    stirling = np.where(
        k > 100,
        (1 - (1 - 2 / (7 * k * k)) / (30 * k * k)) / (12 * k),
        special.gammaln(k) - (k - 0.5) * np.log(k) + k - LOG_ROOT_TWO_PI,
    )
    log_kernel = -deviance - stirling - LOG_ROOT_TWO_PI

    def H() -> Array:
        log_lower, log_upper = _log_gamma_tails(np.minimum(k, 1e6), x, log_kernel + np.log(k) / 2)
        log_sf = np.where(q > 0, log_upper, log_lower)
        if np.any(k > 1e6):  # nearly lognormal: a saddlepoint formula, exact to order q³
            root = np.sign(w) * np.sqrt(2 * deviance) + q / 3 * (1 - np.clip(x, -1, 1) / 12)
            log_sf = np.where(k > 1e6, special.log_ndtr(-root), log_sf)
        return -log_sf

    return Law(H, log_pdf=log_kernel - np.log(sigma) - np.log(t))


def _log_gamma_tails(k: Numeric, x: Array, log_kernel: Array) -> tuple[Array, Array]:
    """ln P(k, u) and ln Q(k, u) at u = k·exp(x), given log_kernel = ln(u^k exp(-u) / Γ(k))."""
    k = np.broadcast_to(k, x.shape)
    log_u = np.log(k) + x
    u = np.exp(log_u)
    lower = special.gammainc(k, u)
    log_lower = np.log(lower)
    tiny = (lower < UNDERFLOW) | (log_u < -40)
    if tiny.any():
        log_lower[tiny] = np.where(
            log_u[tiny] < -40,
            k[tiny] * log_u[tiny] - special.gammaln(1 + k[tiny]),
            log_kernel[tiny] - np.log(k[tiny] - u[tiny] * k[tiny] / (k[tiny] + 1)),
        )
    log_upper = log_complement(log_lower)
    high = (lower > 0.99) & ~tiny
    if high.any():
        k, u = k[high], u[high]
        upper = special.gammaincc(k, u)
        fraction = u + 1 - k + (k - 1) / (u + 3 - k + 2 * (k - 2) / (u + 5 - k + 3 * (k - 3) / (u + 7 - k)))
        log_upper[high] = np.where(upper > UNDERFLOW, np.log(upper), log_kernel[high] - np.log(fraction))
        log_lower[high] = np.log1p(-upper)
    return log_lower, log_upper


def inverse_gaussian(t: Array, mean: Numeric, shape: Numeric) -> Law:
    root = np.sqrt(shape / (2 * t))
    a, b = root * (t / mean - 1), root * (t / mean + 1)
    log_pdf = np.log(root / np.sqrt(np.pi)) - np.log(t) - a * a
    near, far = special.erfcx(np.abs(a)), special.erfcx(b)
    early = -log_complement(np.log((near + far) / 2) - a * a)
    return Law(np.where(a < 0, early, a * a - np.log(np.maximum(near - far, UNDERFLOW) / 2)), log_pdf=log_pdf)


def beta(t: Array, p: Numeric, q: Numeric, eta: Numeric) -> Law:
    x, gap = t / eta, (eta - t) / eta
    log_pdf = (p - 1) * np.log(x) + np.where(q == 1, 0, (q - 1) * np.log1p(-x)) - special.betaln(p, q)

    def H() -> Array:
        a, b, u = np.broadcast_arrays(np.where(x < 0.5, p, q), np.where(x < 0.5, q, p), np.minimum(x, gap))
        near = special.betainc(a, b, u)
        far = 1 - near
        far[near > 0.99] = special.betaincc(a[near > 0.99], b[near > 0.99], u[near > 0.99])
        met = cumulative_hazard(np.where(x < 0.5, near, far), np.where(x < 0.5, far, near))
        leading_term = log_pdf + np.log(x * gap / (q - (p + q) * q / (q + 1) * gap))
        return np.where((met > 660) & (gap > 0), -leading_term, met)

    return Law(H, log_pdf=log_pdf - np.log(eta))
