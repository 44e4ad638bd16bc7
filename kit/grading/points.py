"""Points, as they are stored and as they are written."""

from kit.notation.writing import localised


def tidy(points: float) -> float:
    """4 rather than 4.0, and 0.3 rather than 0.30000000000000004."""
    points = round(points, 6)
    return int(points) if points == int(points) else points


def write_points(points: float) -> str:
    """Points with the decimals that they need, up to two."""
    return localised(f"{points:.2f}".rstrip("0").rstrip("."))
