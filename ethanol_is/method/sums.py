"""The sums that regulations limit: each member with its weight."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Sum:
    weights: dict[str, float]
    lower_bound: bool = False  # it also holds substances that this method does not measure


def _plain(*members: str) -> dict[str, float]:
    return dict.fromkeys(members, 1.0)


# Acetal counts as the acetaldehyde bound in it: 44.05 / 118.17.
_ALDEHYDES = {"acetaldehyde": 1.0, "acetal": 0.3728}
_HIGHER_ALCOHOLS = _plain(
    "1-propanol", "1-butanol", "2-butanol", "isobutanol", "2-methyl-1-butanol", "isoamyl alcohol"
)

SUMS = {
    "fusel oil": Sum(
        _plain("1-propanol", "2-propanol", "isobutanol", "1-butanol", "isoamyl alcohol")
    ),
    "esters": Sum(_plain("methyl acetate", "ethyl acetate")),
    "higher alcohols": Sum(_HIGHER_ALCOHOLS),
    "aldehydes": Sum(_ALDEHYDES),
    "volatile substances": Sum(
        _ALDEHYDES | _HIGHER_ALCOHOLS | _plain("ethyl acetate"), lower_bound=True
    ),
}
