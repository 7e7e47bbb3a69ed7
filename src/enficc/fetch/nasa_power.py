"""NASA POWER's hourly point API: https://power.larc.nasa.gov/docs/services/api/temporal/hourly/"""

from enficc.fetch.connection import Connection
from enficc.fetch.service import Ask, Service


def download(connection: Connection, ask: Ask) -> bytes:
    """Hours that it lacks come as -999, so an empty year is a table like any other."""
    query = {
        "parameters": ",".join(NASA_POWER.variables[ask.technology]),
        "community": "RE",  # It sets the units: Wh/m² in the hour.
        "latitude": f"{ask.latitude_deg:.4f}",
        "longitude": f"{ask.longitude_deg:.4f}",
        "start": f"{ask.first_day:%Y%m%d}",
        "end": f"{ask.last_day:%Y%m%d}",
        "format": "CSV",
        "header": "true",
        "time-standard": "UTC",  # Otherwise solar time, by bands of 15°.
    }
    reply = connection.ask("temporal/hourly/point", query=query)
    if reply.status != 200:
        raise connection.refusal(reply, ask.first_day.year)
    return reply.content


NASA_POWER = Service(
    name="nasa-power",
    title="NASA POWER",
    address="https://power.larc.nasa.gov/api",
    variables={"solar": ("ALLSKY_SFC_SW_DWN", "T2M"), "wind": ("WS50M", "WD50M", "WS10M", "T2M", "PS")},
    wind_heights_m=(10, 50),
    suffix="csv",
    first_year=2001,
    revised_for_days=180,  # The final products follow the fast ones by "a few months".
    pause_s=2,
    same_point_deg=0.03,
)
