"""Workbooks for a reviewer, which sources of kind link_decisions and link_searches read back."""

from pathlib import Path

import duckdb

from popest.connection.warehouse import open_warehouse
from popest.core.errors import ConfigError
from popest.core.resources import WAREHOUSE_FILE
from popest.publishing.targets.drafts import replacing
from popest.publishing.targets.xlsx import ROWS_PER_SHEET, XlsxFile


def write_review(project_dir: Path, target: Path) -> str:
    """Write the doubtful pairs, and say what to do with them."""
    pairs = _write(project_dir, target, "review", "FROM linkage.review")
    if not pairs:
        return "No pair is in doubt, so no file was written."
    return (
        f"Wrote {min(pairs, ROWS_PER_SHEET):,} of {pairs:,} doubtful pairs to {target}, which "
        "holds personal data. Put same or different in its column `decision`, and add it to "
        'popest.toml as a source of kind "link_decisions".'
    )


def write_search(project_dir: Path, target: Path, size: int) -> str:
    """Write a sample of so many unlinked records for each two registers, and say what to do."""
    records = _write(
        project_dir, target, "search", f"FROM linkage.search_sample WHERE draw <= {size}"
    )
    if not records:
        return "No two registers have unlinked records left to search for, so no file was written."
    return (
        f"Wrote {records:,} unlinked records to {target}, which holds personal data. Look for each "
        "person in the register that `search_in` names, and put yes or no in the column `found`. "
        'Then add the file to popest.toml as a source of kind "link_searches".'
    )


def _write(project_dir: Path, target: Path, sheet: str, query: str) -> int:
    """Write a file that only its owner can read, if there are rows. Return how many there are."""
    if target.suffix.lower() != ".xlsx":
        raise ConfigError(f"{target} must end in .xlsx, the form in which an id keeps its zeros.")
    if target.exists():
        raise ConfigError(
            f"{target} exists, and may hold decisions or searches. Name another with -o."
        )
    with open_warehouse(project_dir / WAREHOUSE_FILE) as connection:
        try:
            [(count,)] = connection.execute(f"SELECT count(*) FROM ({query})").fetchall()
        except duckdb.CatalogException:
            raise ConfigError(
                f"{project_dir} has no links to review. Set probabilistic = true under [linkage], "
                "and run `popest build`."
            ) from None
        if count:
            rows = connection.sql(query).limit(ROWS_PER_SHEET)
            with replacing(target) as draft:
                book = XlsxFile(draft)
                book.add_sheet(sheet, rows.columns, rows.iter_rows())
                book.close()
                draft.chmod(0o600)
    return int(count)
