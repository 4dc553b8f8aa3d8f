"""The ages and groups in which the five tests count, for the simulation and the exact values."""

import numpy as np

OPEN_AGE = 110  # of the ages at death
CHILD_COUNTS = 7  # 0 to 6 or more
ADULT = 18
WIDTH = 5  # of age groups
LOSS_AGES = np.arange(0, 91, WIDTH)

# Current Population Survey, June 2018: women in thousands, by age group.
INTERVIEW_AGES = np.arange(15, 46, WIDTH)
INTERVIEWED = np.array([10294, 10607, 11476, 10889, 10727, 9896, 12524])

# Survey of Income and Program Participation, 2021: the age at interview of women and of men. It is
# taken to be uniform, with the survey's mean and standard deviation.
_MEAN, _DEVIATION = np.array([45.01, 42.61]), np.array([24.11, 23.98])
YOUNGEST_ASKED, OLDEST_ASKED = _MEAN - 3**0.5 * _DEVIATION, _MEAN + 3**0.5 * _DEVIATION

# Three generations hold all these kin, if each is counted for the women of the right generation.
FOCAL_GENERATION = {
    "parent": 2,
    "grandparent": 3,
    "child": 1,
    "grandchild": 1,
    "sibling": 2,
    "niece_nephew": 2,
    "aunt_uncle": 3,
    "cousin": 3,
}
FOCAL_AGES = np.arange(10, 81, 10)
