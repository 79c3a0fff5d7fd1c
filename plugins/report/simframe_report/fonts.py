"""Making a figure draw users' text as it is."""

from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text


def settle_text(figure: Figure) -> None:
    """Turn off mathematics between dollar signs, and fall back on installed fonts for letters that the usual lacks."""
    for text in figure.findobj(Text):
        text.set_parse_math(False)
        usual = font_manager.findfont(text.get_fontproperties())
        lacking = [letter for letter in set(text.get_text()) if letter.isprintable() and not _has(usual, letter)]
        if others := sorted({family for letter in lacking if (family := _family_with(letter))}):
            text.set_fontfamily([*text.get_fontfamily(), *others])


def _has(path: str, letter: str) -> bool:
    try:
        return bool(font_manager.get_font(path).get_char_index(ord(letter)))
    except (OSError, RuntimeError):  # the font was removed, or FreeType cannot scale it
        return False


@cache
def _family_with(letter: str) -> str | None:
    fonts = sorted(font_manager.fontManager.ttflist, key=lambda font: ("Sans" not in font.name, font.name))
    return next((font.name for font in fonts if "Last Resort" not in font.name and _has(font.fname, letter)), None)
