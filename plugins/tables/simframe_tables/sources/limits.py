"""How large an input may be."""

from simframe.plugin import InputError, machine_memory

MAX_ROWS = 200_000_000
MAX_COLUMNS = 1_000_000
MAX_FIELD = 131_072
"""Characters in one field; also the limit of Python's csv module."""
MAX_PACKING_RATIO = 300
PACKING_RATIO_FROM = 2**27


class NoRowsError(InputError):
    """A sample is empty."""


def max_bytes() -> int:
    """A file's size once unpacked. Reading needs about three times as much memory."""
    return machine_memory() // 4


def check_bytes(label: str, unpacked: int, packed: int) -> None:
    if unpacked > max_bytes():
        raise InputError(
            f"{label} holds more than {max_bytes() / 1e9:.3g} GB, a quarter of this machine's memory. "
            "Draw some of its rows while it is read, with max_rows= (--max-rows)."
        )
    if unpacked > max(PACKING_RATIO_FROM, MAX_PACKING_RATIO * packed):
        raise InputError(
            f"{label} unpacks to more than {MAX_PACKING_RATIO} times its size, which tables rarely do. "
            "If you trust it, unpack it first, or save it as CSV."
        )


def check_shape(label: str, n_rows: int, n_columns: int) -> None:
    if n_columns > MAX_COLUMNS:
        raise InputError(f"{label} has {n_columns:,} columns, and the limit is {MAX_COLUMNS:,}. Save fewer columns.")
    if n_rows > MAX_ROWS or 8 * n_rows * n_columns > max_bytes():
        raise InputError(
            f"{label} has {n_rows:,} rows of {n_columns:,} columns. The limit is {MAX_ROWS:,} rows and "
            f"{max_bytes() // 8:,} values on this machine. Draw some rows with "
            "max_rows= (--max-rows), or use fewer columns."
        )


def field_too_long(label: str) -> InputError:
    return InputError(
        f"{label} has a field of more than {MAX_FIELD:,} characters. "
        "Look for a quote that is never closed, or remove the column of long text."
    )
