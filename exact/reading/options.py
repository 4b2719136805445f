"""Choices that settle how an ambiguous file is read. Each field is an option of the commands."""

from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    encoding: str | None = field(
        default=None, metadata={"help": "The file's encoding, if it is not recognised."}
    )
