"""Small pieces of English that messages share."""

import unicodedata
from collections.abc import Collection, Iterable, Sequence

_LONGEST_COMPARED = 80


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def others(count: int) -> str:
    return f" (and {count:,} more)" if count > 0 else ""


def listed(words: Sequence[str], joiner: str = "and") -> str:
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} {joiner} {words[-1]}"


def shortened(text: str, width: int = 60) -> str:
    """On one line, and no longer than `width`."""
    text = " ".join(text[: 8 * width].split())
    return text if len(text) <= width else text[: width - 3] + "..."


def visible(text: str) -> str:
    """Control and direction characters as escapes, so that a file cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def display_width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        0
        if unicodedata.category(c) in ("Mn", "Me", "Cf")
        else 1 + (unicodedata.east_asian_width(c) in "WF")
        for c in text
    )


def closest(word: str, candidates: Iterable[str]) -> str | None:
    """The candidate of which `word` is most likely a misspelling, if any is near enough."""
    if len(word) > _LONGEST_COMPARED:
        return None
    folded = word.casefold()
    letters = set(folded)
    best, allowed = None, 0 if len(word) < 3 else 1 if len(word) < 6 else 2
    for candidate in candidates:
        if abs(len(candidate) - len(word)) > allowed or candidate == word:
            continue
        other = candidate.casefold()
        if other == folded:
            return candidate
        if len(letters.symmetric_difference(other)) <= 2 * allowed:
            distance = _distance(folded, other)
            if distance <= allowed:
                best, allowed = candidate, distance - 1
    return best


def unknown_code(code: str, codes: Collection[str]) -> str:
    meant = closest(code, codes) or next((known for known in codes if code and code in known), None)
    return f"there is no code '{code}'" + (f"; did you mean '{meant}'?" if meant else "")


def _distance(a: str, b: str) -> int:
    """Insertions, deletions, replacements and swaps of neighbours."""
    while a and b and a[0] == b[0]:
        a, b = a[1:], b[1:]
    before: list[int] = []
    above = list(range(len(b) + 1))
    for i, x in enumerate(a):
        row = [i + 1]
        for j, y in enumerate(b):
            cost = min(above[j + 1] + 1, row[j] + 1, above[j] + (x != y))
            if i and j and x == b[j - 1] and y == a[i - 1]:
                cost = min(cost, before[j - 1] + 1)
            row.append(cost)
        before, above = above, row
    return above[-1]
