"""What to write in a plant file so that a source's samples move in time, as a hint about its clock suggests."""

from enficc.base.channels import HOUR_S, Channel, Stamping
from enficc.base.words import Message, msg
from enficc.plant.sources import Source

# How far into its interval each label puts the stamp.
_SHARE_OF_STEP = {"start": 0.0, "middle": 0.5, "end": 1.0}
_LOWEST_OFFSET_H = -12
_HIGHEST_OFFSET_H = 14
_MOST_FILES_NAMED = 3


def keys_that_move(read: Stamping, move_s: int, plant_offset_h: float) -> list[str]:
    """The same as ``settings_that_move``, as lines of YAML."""
    settings = settings_that_move(read, move_s, plant_offset_h)
    return [f"`{key}: {value if isinstance(value, str) else format(value, 'g')}`" for key, value in settings.items()]


def settings_that_move(read: Stamping, move_s: int, plant_offset_h: float) -> dict[str, float | str]:
    """The ``utc_offset_h`` and ``label`` that would move a file's samples in time.

    Several can do the same. Files are nearly all in UTC or in local time, so those clocks are tried first.

    Args:
        read: How its stamps were read.
        move_s: Positive for later.
        plant_offset_h: The plant's clock, in hours ahead of UTC.

    Returns:
        The values by their keys. Empty if no clock on earth would do it.
    """
    for offset_h in (read.utc_offset_h, 0, plant_offset_h, read.utc_offset_h - int(move_s / HOUR_S)):
        for label, share in _SHARE_OF_STEP.items():
            by_clock_s = (read.utc_offset_h - offset_h) * HOUR_S
            by_label_s = (_SHARE_OF_STEP[read.label] - share) * read.step_s
            if round(by_clock_s + by_label_s) == move_s:
                return _settings(read, offset_h, label)
    return _settings(read, read.utc_offset_h - move_s / HOUR_S, read.label)


def _settings(read: Stamping, offset_h: float, label: str) -> dict[str, float | str]:
    if not _LOWEST_OFFSET_H <= offset_h <= _HIGHEST_OFFSET_H:
        return {}
    settings: dict[str, float | str] = {}
    if offset_h != read.utc_offset_h:
        settings["utc_offset_h"] = offset_h
    if label != read.label:
        settings["label"] = label
    return settings


def cure_for_period(channel: Channel, span_s: range, move_s: int, plant_offset_h: float) -> Message | None:
    """Which keys move a period of a channel, once that period is in a file of its own.

    Args:
        span_s: The period.
        move_s, plant_offset_h: As for ``keys_that_move``.

    Returns:
        The advice, or None if no keys would.
    """
    middle_s = (span_s.start + span_s.stop) // 2
    # Where files overlap, the later wins.
    for read in reversed(channel.stampings):
        if read.first_s <= middle_s <= read.last_s:
            keys = keys_that_move(read, move_s, plant_offset_h)
            if keys:
                return msg("clock_keys.of_period", keys=keys)
    return None


def cure_for_source(channel: Channel, source: Source, move_s: int, plant_offset_h: float) -> Message | None:
    """Which keys move a whole channel, and whether they go on its source or on its files.

    Args:
        move_s, plant_offset_h: As for ``keys_that_move``.

    Returns:
        The advice, or None if no keys would.
    """
    files_by_keys: dict[tuple[str, ...], list[str]] = {}
    for read in channel.stampings:
        files_by_keys.setdefault(tuple(keys_that_move(read, move_s, plant_offset_h)), []).append(read.file)
    if not files_by_keys or () in files_by_keys:
        return None
    # A file's own keys prevail over its source's.
    files_have_keys = any(file.utc_offset_h is not None or file.label is not None for file in source.files)
    if len(files_by_keys) == 1 and not files_have_keys:
        return msg("clock_keys.of_source", keys=next(iter(files_by_keys)))
    parts = [msg("clock_keys.of_files", keys=keys, files=_few(files)) for keys, files in files_by_keys.items()]
    return msg("clock_keys.by_file", parts=parts)


def _few(files: list[str]) -> list[str | Message]:
    names = list(dict.fromkeys(files))
    if len(names) <= _MOST_FILES_NAMED:
        return [*names]
    return [*names[: _MOST_FILES_NAMED - 1], msg("clock_keys.more_files", number=len(names) - _MOST_FILES_NAMED + 1)]
