"""Columns as a DataFrame of pandas, which is not installed with blocksim."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame  # type: ignore[import-untyped]


def data_frame(columns: Mapping[str, Sequence[Any]]) -> "DataFrame":
    """The columns as a table. Raises ImportError, with the cure, where pandas is missing."""
    try:
        import pandas
    except ImportError:
        raise ImportError(
            "to_dataframe needs pandas; install it with 'pip install pandas', or use write_xlsx"
        ) from None
    return pandas.DataFrame(columns)
