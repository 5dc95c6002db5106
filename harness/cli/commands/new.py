"""`zobel new`."""

from pathlib import Path
from typing import Annotated

from harness.cli.options import argument, option


def new(
    kind: Annotated[str, argument("CLASS", "low-pass, high-pass, band-pass or band-stop.")],
    cutoff: Annotated[list[str], option("--cutoff", "F[,F]", "The cut-off, or a band's two.")],
    impedance: Annotated[
        str, option("--impedance", "R", "The line's resistance (default 50).")
    ] = "50",
    pole: Annotated[str | None, option("--pole", "F", "The sharp section's pole.")] = None,
    q: Annotated[str | None, option("--q", "Q", "The coils' Q.")] = None,
    d: Annotated[str | None, option("--d", "D", "Or their dissipation, 1/Q.")] = None,
    out: Annotated[Path | None, option("--out", "FILE", "Write here, if it is a new file.")] = None,
) -> None:
    """Write a first description: the classic composite.

    \b
    Example:
      zobel new low-pass --cutoff 3.4kHz --impedance 600 --pole 3.6kHz --q 50
      zobel new band-pass --cutoff 60kHz,108kHz --q 200 --out group.toml
    """
    from harness import files
    from harness.cli.output import send, tell
    from harness.studies.starter import starter_text

    text = starter_text(kind, cutoff, impedance, pole, q, d)
    files.refuse_existing(out)
    send(out, [text])
    if out:
        tell(f"Wrote {out}. Next: zobel check {out}")
