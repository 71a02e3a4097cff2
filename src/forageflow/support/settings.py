"""What every section of a study's config is built from."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from forageflow.errors import InputError, suggestion


def _from_config_folder(path: Path, info: ValidationInfo) -> Path:
    folder = (info.context or {}).get("folder", Path.cwd())
    return Path(folder, path.expanduser()).resolve()


InputFile = Annotated[Path, AfterValidator(_from_config_folder)]
"""A user's file. A relative path starts at the folder of the config that names it."""


def _no_repeats(values: Any) -> Any:
    repeated = sorted({str(value) for value in values if values.count(value) > 1})
    if repeated:
        raise ValueError(f"lists {', '.join(repeated)} more than once")
    return values


Distinct = AfterValidator(_no_repeats)
"""Marks a list that is an axis of the study: a repeat would be counted twice."""


def _without_nulls(given: Any) -> Any:
    return {k: v for k, v in given.items() if v is not None} if isinstance(given, dict) else given


NullDrops = BeforeValidator(_without_nulls)
"""Marks a mapping by name, in which `null` drops an entry of the config that is extended."""


def _describe(fault: Any) -> str:
    key = ".".join(str(part) for part in fault["loc"])
    message = fault["msg"].removeprefix("Value error, ")
    if not isinstance(fault["input"], dict):
        message += f" (got {fault['input']!r})"
    return f"{key}: {message}" if key else message


class Settings(BaseModel):
    """Frozen, finite, and closed to keys that it does not know."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        validate_default=True,
        coerce_numbers_to_str=True,
    )

    @classmethod
    def checked(cls, given: Any, source: str, folder: Path | None = None) -> Self:
        """Validate `given`, or raise one error that names `source` and every faulty key."""
        try:
            return cls.model_validate(given, context={"folder": folder or Path.cwd()})
        except ValidationError as error:
            faults = "".join(f"\n  {_describe(fault)}" for fault in error.errors())
            raise InputError(f"{source} cannot be used:{faults}") from None

    @classmethod
    def among(cls, given: Mapping[str, Any]) -> Self:
        """Pick these settings from those of a job, which has others too."""
        return cls(**{key: given[key] for key in given.keys() & cls.model_fields})

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, given: Any) -> Any:
        """Refuse unknown keys with a hint, and `yes` or `no` where a number belongs."""
        if not isinstance(given, dict):
            return given
        faults = []
        for key, value in given.items():
            field = cls.model_fields.get(key)
            if field is None:
                faults.append(f"{key!r} is not a setting.{suggestion(str(key), cls.model_fields)}")
            elif isinstance(value, bool) and field.annotation in (int, float):
                faults.append(f"{key!r} must be a number, not {str(value).lower()}.")
        if faults:
            raise ValueError(" ".join(faults))
        return given


Marks = dict[str, str | None]
"""The words that results carry for each dotted key. None takes a default mark away."""
_MARK_KINDS = ("assumed", "calibrated")


class AnalysisSettings(Settings):
    """The section of one analysis. Subclasses give the two marks their defaults.

    A user's marks add to the default ones, so that marking one input never unmarks another.
    """

    assumed: Marks = Field(default_factory=dict)
    """Settings that no source gives: the dotted key, and the words that results carry for it."""
    calibrated: Marks = Field(default_factory=dict)
    """Settings that were fitted to a published result, in the same form."""

    @model_validator(mode="after")
    def _marks_name_settings(self) -> Self:
        for key in (*self.assumed, *self.calibrated):
            first = key.split(".")[0]
            if first not in type(self).model_fields:
                hint = suggestion(first, type(self).model_fields)
                raise ValueError(f"{key!r} is marked, but it is not a setting.{hint}")
        return self

    @model_validator(mode="after")
    def _drop_default_marks_that_do_not_hold(self) -> Self:
        written = {key for kind in self._written_kinds() for key in getattr(self, kind)}
        for kind in set(_MARK_KINDS) - self._written_kinds():
            marked = getattr(self, kind)
            for key in [k for k in marked if k in written or not self._default_mark_holds(k)]:
                del marked[key]
        return self

    def _written_kinds(self) -> set[str]:
        return self.model_fields_set.intersection(_MARK_KINDS)

    def _default_mark_holds(self, key: str) -> bool:
        return True

    def _marked(self, kind: str) -> Marks:
        defaults = type(self).model_fields[kind].get_default(call_default_factory=True)
        written = self.assumed.keys() | self.calibrated.keys()
        held = [key for key in defaults if key not in written and self._default_mark_holds(key)]
        return {key: defaults[key] for key in held} | getattr(self, kind)

    def marks(self, *keys: str, where: Callable[[str], bool] = bool) -> tuple[str, ...]:
        """Word the marks on the given top-level keys, or on all keys if none is given.

        `where` narrows them further, by their dotted keys.
        """
        return tuple(
            f"{kind}: {words}"
            for kind in _MARK_KINDS
            for key, words in sorted(self._marked(kind).items())
            if words and where(key) and (not keys or key.split(".")[0] in keys)
        )
