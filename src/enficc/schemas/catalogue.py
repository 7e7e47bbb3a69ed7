"""Every model, by the name of its table."""

from enficc.schemas import market
from enficc.schemas.lake_tables import RUN_TABLES, Auction, Measurements, Official
from enficc.schemas.model import Table
from enficc.schemas.stage_tables import STAGE_TABLES
from enficc.schemas.stage_tables import Weather as Weather

TABLES: dict[str, type[Table]] = {
    **RUN_TABLES,
    "official": Official,
    "auction": Auction,
    "measurements": Measurements,
    **market.WRITTEN,
}
STAGES = dict(STAGE_TABLES)
MARKET_INPUTS = dict(market.READ)
