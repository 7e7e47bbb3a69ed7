"""Do the collector circuits give every turbine a likely loss?"""

from enficc.base.evidence import Finding, warning
from enficc.plant.wind import WindFarm


def check_all_wired(farm: WindFarm) -> list[Finding]:
    wired = {turbine_id for circuit in farm.circuits for turbine_id in circuit.turbines}
    unwired = [turbine.id for turbine in farm.turbines if turbine.id not in wired]
    return [warning("no_cable_loss", count=len(unwired), turbine=unwired[0])] if unwired else []
