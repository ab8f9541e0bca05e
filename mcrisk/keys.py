"""How a key of the study file is declared, and what can be learned from the declaration."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, TypeAlias, cast, get_args

from pydantic import BaseModel, ConfigDict, Field, create_model, field_validator
from pydantic.fields import FieldInfo

# Physical keys change the ledger, and money keys only its price. A shaping key is a physical one
# that changes a series or a curve, so lives that differ in it cannot be dispatched together.
# A reading key says how a file is to be understood, and is the same in every life. An analysis
# key changes no life, only what is found out about them.
Role: TypeAlias = Literal["physical", "shaping", "reading", "money", "analysis"]
Parts: TypeAlias = tuple[str, ...]
Amounts: TypeAlias = list[Annotated[float, Field(ge=0)]]

# Of an input or a result. Statistics square a number, and a float ends at 1e308.
LARGEST_NUMBER = 1e100


class Table(BaseModel):
    """A table of the study file. Strict, so that `true` or "5" never passes for a number."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", strict=True, allow_inf_nan=False, defer_build=True
    )
    # Whether writing the table at all turns something on.
    is_optional: ClassVar[bool] = False

    @field_validator("*")
    @classmethod
    def _check_magnitude(cls, value: Any) -> Any:
        if isinstance(value, list):
            for item in value:
                cls._check_magnitude(item)
        elif isinstance(value, int | float) and abs(value) > LARGEST_NUMBER:
            raise ValueError(
                f"is too large to compute with. Give a number within ±{LARGEST_NUMBER:g}."
            )
        return value


def key(
    default: Any,
    unit: str,
    meaning: str,
    *,
    role: Role = "physical",
    unset: str = "none",
    **bounds: Any,
) -> Any:
    """Declare a key. `unset` says what a default of None stands for."""
    facts = {"unit": unit, "role": role, "unset": unset}
    return Field(default, description=meaning, json_schema_extra=dict(facts), **bounds)


def money(default: Any, unit: str, meaning: str, **more: Any) -> Any:
    return key(default, unit, meaning, role="money", **more)


def reading(default: Any, unit: str, meaning: str, **more: Any) -> Any:
    return key(default, unit, meaning, role="reading", **more)


@dataclass(frozen=True)
class Key:
    """One key, as its declaration describes it."""

    field: FieldInfo

    def fact(self, name: Literal["unit", "role", "unset"]) -> str:
        return cast("dict[str, str]", self.field.json_schema_extra)[name]

    @property
    def meaning(self) -> str:
        return self.field.description or ""

    def holds(self, kind: type) -> bool:
        """Whether its value is of this type, when set."""
        return self.field.annotation in (kind, kind | None)

    @property
    def takes_text(self) -> bool:
        return self.holds(str) or str in get_args(self.field.annotation)

    @property
    def is_number(self) -> bool:
        return self.holds(float) or self.holds(int) or self.holds(bool)

    @property
    def bounds(self) -> dict[str, float]:
        """Its limits, under the names `gt`, `ge`, `lt` and `le`."""
        return {
            name: getattr(limit, name)
            for limit in self.field.metadata
            for name in ("gt", "ge", "lt", "le")
            if hasattr(limit, name)
        }


def table_of_tables(
    name: str,
    doc: str,
    module: str,
    tables: Mapping[str, type[Table]],
    base: type[Table] = Table,
) -> Any:
    """A table whose inner tables are not known in advance. Assign it to `name` in `module`."""
    fields: dict[str, Any] = {
        name: (table | None, None) if table.is_optional else (table, Field(default_factory=table))
        for name, table in tables.items()
    }
    return create_model(name, __base__=base, __doc__=doc, __module__=module, **fields)


def table_in(field: FieldInfo) -> type[Table] | None:
    """The table that a field holds, if it holds one and not a list of them."""
    for kind in (field.annotation, *get_args(field.annotation)):
        if isinstance(kind, type) and issubclass(kind, Table) and Key(field).holds(kind):
            return kind
    return None


def walk(table: type[Table], above: Parts = ()) -> Iterator[tuple[Parts, FieldInfo]]:
    """Every key and table under `table`, each table ahead of its keys."""
    for name, field in table.model_fields.items():
        yield (*above, name), field
        if inner := table_in(field):
            yield from walk(inner, (*above, name))


def leaves_of(table: Mapping[str, Any], above: Parts = ()) -> Iterator[tuple[Parts, Any]]:
    """Every value in nested tables. An empty table is one, and so is what an event sets."""
    for name, value in table.items():
        parts = (*above, name)
        if isinstance(value, dict) and value and parts[-3::2] != ("events", "set"):
            yield from leaves_of(value, parts)
        else:
            yield parts, value
