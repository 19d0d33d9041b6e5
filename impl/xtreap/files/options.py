"""What a user can say about a graph file where its content does not."""

from dataclasses import dataclass

from xtreap.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Format:
    """Overrides for reading a graph file. What is left at None is found from the content.

    A column is a name in the header or a position counted from 1. A `delimiter` of " " stands for
    any run of spaces and tabs. `comments` has the characters that start a comment, and may be
    empty. With `text_names`, 7 and 007 are two vertices. With `bipartite`, the source 1 and the
    target 1 are two, named L1 and R1.
    """

    source_column: str | int | None = None
    target_column: str | int | None = None
    weight_column: str | int | None = None
    unweighted: bool = False
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    comments: str | None = None
    encoding: str | None = None
    text_names: bool = False
    bipartite: bool = False

    def __post_init__(self) -> None:
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise InputError(f"{self.delimiter!r} cannot be a delimiter; give one character")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark is '.' or ',', not {self.decimal!r}")
        if self.unweighted and self.weight_column is not None:
            raise InputError("an unweighted graph cannot have a weight column")

    @property
    def comment_marks(self) -> str:
        return "#%" if self.comments is None else self.comments

    def is_comment(self, line: str) -> bool:
        return line.lstrip().startswith(tuple(self.comment_marks))

    @property
    def columns(self) -> tuple[str | int | None, ...]:
        return self.source_column, self.target_column, self.weight_column
