"""The command that says which of an auction's plants to look into."""

from typing import Annotated

import typer

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.words import msg
from enficc.cli import options


def rank(
    plants: Annotated[list[str] | None, typer.Argument(metavar="RUN", help="help.portfolio.plants")] = None,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    from enficc.audit.peers import FEWEST_PEERS
    from enficc.audit.ranking import rank as rank_plants
    from enficc.cli import output
    from enficc.lake.lake import Lake
    from enficc.runs.stored import results_named

    with output.reporting(as_json, as_list=True):
        opened = Lake(lake)
        ranked = rank_plants(opened, results_named(opened, plants or [], output.warn))
    if as_json:
        return output.print_json(ranked)
    listed = [one for one in ranked if one.reasons]
    output.say(msg("ranked.heading", listed=len(listed), count=len(ranked)), "bold")
    for one in listed:
        output.say()
        if one.enficc_kwh_day is None:
            output.say(msg("ranked.plant.no_figure", plant=one.plant_id), "bold")
        else:
            output.say(msg("ranked.plant", plant=one.plant_id, value=one.enficc_kwh_day), "bold")
        for reason in one.reasons:
            price, share = reason.price_kwh_day, (reason.price_kwh_day or 0) / (one.enficc_kwh_day or 1)
            said = msg("ranked.priced", reason=reason.message, value=price, share=share) if price else reason.message
            output.say(f"  · {said.text()}")
    output.say()
    output.say(msg("ranked.limits", fewest=FEWEST_PEERS), "dim")
