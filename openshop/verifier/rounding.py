"""When one time counts as earlier than another."""

_ROUNDING = 1e-11  # relative; far above the noise of summing floats, far below any real slip


def before(moment: float, other: float, scale: float = 0) -> bool:
    """Exact for integers. `scale` is a larger time that either may have been worked out from."""
    if moment >= other:
        return False
    return (moment % 1 == 0 and other % 1 == 0) or moment < other - _ROUNDING * max(abs(other), scale)
