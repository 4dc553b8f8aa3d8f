"""Which runs may judge the papers' claims."""

from kinloss.pipeline.settings import Settings, load_settings

_AS_IN_THE_PAPERS = ("data", "wpp", "variant", "methods", "groups", "countries", "cause_sums")
_OR_MORE = ("draws", "founders")  # with fewer, chance would decide verdicts
_SPELT_OUT = {"cohorts": [1950, 2000], "regions": "sdg"}  # what the empty defaults come to


def replicates(settings: Settings) -> bool:
    if settings.data != "papers":
        return False
    own, papers = vars(settings), vars(load_settings({"data": "papers"}))
    return (
        all(own[key] == papers[key] for key in _AS_IN_THE_PAPERS)
        and all(own[key] >= papers[key] for key in _OR_MORE)
        and all(own[key] in (None, value) for key, value in _SPELT_OUT.items())
    )
