"""How a dataclass of results becomes plain data and named tables, and back.

pydantic does the work, from the type annotations. A field that JSON cannot hold says how it is
saved, as in `years: Annotated[pd.DataFrame, saved_table("years")]`. The names of the fields are
the saved format, so a field that is added needs a default, and none may be renamed.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, TypeAlias, TypeVar, cast

import numpy as np
import pandas as pd
from pydantic import Field, TypeAdapter
from pydantic_core import CoreSchema, core_schema

from mcrisk.arrays import Bools, Floats, Ints
from mcrisk.study.detached import sizing_as_data, sizing_from_data, study_as_data, study_from_data
from mcrisk.study.model import Study
from mcrisk.study.tables.sizing import Sizing

Tables: TypeAlias = dict[str, pd.DataFrame]
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class SavedAs:
    """An annotation that converts a field. Both functions also get the tables of the results."""

    to_plain: Callable[[Any, Tables], Any]
    from_plain: Callable[[Any, Tables], Any]

    def __get_pydantic_core_schema__(self, _type: object, _handler: object) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda plain, info: self.from_plain(plain, cast(Tables, info.context)),
            serialization=core_schema.plain_serializer_function_ser_schema(
                lambda value, info: self.to_plain(value, info.context), info_arg=True
            ),
        )


def converted(to_plain: Callable[[Any], Any], from_plain: Callable[[Any], Any]) -> SavedAs:
    """For a field that needs no table."""
    return SavedAs(lambda value, _: to_plain(value), lambda plain, _: from_plain(plain))


def saved_table(name: str) -> SavedAs:
    """The field is saved as a Parquet file of this name, without its index."""

    def keep(table: pd.DataFrame, tables: Tables) -> str:
        if tables.setdefault(name, table) is not table:
            raise ValueError(f"two tables are named '{name}'")
        return name

    return SavedAs(keep, lambda saved_name, tables: tables[saved_name])


def _saved_list(dtype: type) -> SavedAs:
    return converted(np.ndarray.tolist, lambda values: np.fromiter(values, dtype))


SavedFloats: TypeAlias = Annotated[Floats, _saved_list(np.float64)]
SavedInts: TypeAlias = Annotated[Ints, _saved_list(np.int64)]
SavedBools: TypeAlias = Annotated[Bools, _saved_list(np.bool_)]
SavedStudy: TypeAlias = Annotated[Study, converted(study_as_data, study_from_data)]
SavedSizing: TypeAlias = Annotated[Sizing, converted(sizing_as_data, sizing_from_data)]
NOT_SAVED = Field(exclude=True)


def to_plain(instance: object, tables: Tables) -> Any:
    """Its content as dicts, lists and numbers. Its tables are added to `tables`."""
    return _adapter(cast(Any, type(instance))).dump_python(instance, context=tables)


def tables_in(instances: Iterable[object]) -> Tables:
    """Those that `to_plain` would add. It skips dicts, which are large and cannot name a table."""
    tables: Tables = {}
    for instance in instances:
        dicts = {name for name, value in vars(instance).items() if isinstance(value, dict)}
        _adapter(cast(Any, type(instance))).dump_python(instance, exclude=dicts, context=tables)
    return tables


def from_plain(kind: type[T], content: Any, tables: Tables) -> T:
    """The reverse of `to_plain`. Content of another shape raises an error."""
    return cast(T, _adapter(cast(Any, kind)).validate_python(content, context=tables))


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
