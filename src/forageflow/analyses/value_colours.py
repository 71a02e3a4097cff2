"""The colour of each kind of value that a predator can have, in every figure."""

from forageflow.report import style

KIND_COLOURS = {
    "commercial": style.ORANGE,
    "non-commercial": style.BLUE,
    "both": style.GREEN,
    "neither": style.GREY,
}
