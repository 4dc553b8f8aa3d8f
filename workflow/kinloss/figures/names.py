"""Words for readers in place of the codes in the tables. Users' own labels stay as they are."""

import re

_GROUPS = {
    "hispanic": "Hispanic",
    "nh_black": "Non-Hispanic Black",
    "nh_white": "Non-Hispanic White",
    "nh_other": "Other non-Hispanic",
}
# Not within a longer word, a file's name or backticks, which mark what users type.
_GROUP_CODE = re.compile(rf"(?<![\w`'/=-])('?)({'|'.join(_GROUPS)})\1(?![\w`'/-]|\.\w)")
_NAMES = _GROUPS | {
    "total": "Total",
    "drug": "drugs",
    "firearm": "firearms",
    "drug_or_firearm": "drugs or firearms",
    "other": "other causes",
    "all": "any cause",
    "either": "either parent",
    "female": "women",
    "male": "men",
    "both": "both sexes",
}
STATE_NAMES = {
    "lost_none": "Both parents alive",
    "lost_mother": "Only the mother dead",
    "lost_father": "Only the father dead",
    "lost_both": "Both parents dead",
    "mother_dead": "Mother dead, in all",
    "father_dead": "Father dead, in all",
}


def name_of(label: str) -> str:
    """The label as it reads within a sentence."""
    return _NAMES.get(label, label.replace("_", " "))


def title_of(label: str) -> str:
    """The label as it reads in a heading or a legend."""
    name = name_of(label)
    return name[:1].upper() + name[1:]


def with_group_names(text: str) -> str:
    """The text with each code of the papers' groups replaced by its name, in quotes."""
    return _GROUP_CODE.sub(lambda code: f"'{_GROUPS[code[2]]}'", text)


def span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}–{last}"
