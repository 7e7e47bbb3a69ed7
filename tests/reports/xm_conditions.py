"""The conditions on which XM's calculator stops, from the request's JSON alone and with none of the product's code."""

import math
from itertools import pairwise


def mean_density(temps_c, pressures_hpa):
    total = 0
    for celsius, hpa in zip(temps_c, pressures_hpa, strict=True):
        kelvin = celsius + 273.15
        vapour = 2.05e-5 * math.exp(0.0631846 * kelvin)
        saturation = 611.2 * math.exp(17.62 * celsius / (celsius + 243.5))
        total += (100 * hpa / 287.058 - vapour**2 / saturation * (1 / 287.058 - 1 / 461.5)) / kelvin
    return round(total / len(temps_c), 2)


def _shifted(kind, density):
    points = [(point["SerieVelocidad"], point["SeriePotencia"]) for point in kind["CurvasDelFabricante"]]
    design = max((point for point in points if point[0] > 0), key=lambda point: point[1] / point[0] ** 3)[0]
    rated, speeds = kind["VelocidadNominal"], []
    for speed, _ in points:
        exponent = 1 / 3
        if speed < design:
            exponent = 1 / 8
        elif design < speed <= rated:
            exponent = 1 / 8 + (1 / 3 - 1 / 8) * (speed - design) / (rated - design)
        speeds.append(min(speed * (kind["DensidadNominal"] / density) ** exponent, kind["VelocidadCorteSuperior"]))
    return speeds


def stops(request, density_of_file):
    """The names of the conditions that the request meets."""
    body = request["CuerpoMensaje"]
    general, setup = body["ParametrosTransversales"], body["ParametrosConfiguracion"]
    if "GrupoInversores" in setup:
        cells = [group["ParametrosModulo"]["Tecnologia"]["Value"] for group in setup["GrupoInversores"]]
        return {"polysi"} & set(cells)
    masts = {mast["IdentificadorTorre"]: mast["ArchivoSeriesRelacionado"] for mast in setup["SistemasDeMedicion"] or []}
    met, numbers = set(), []
    for kind in setup["Aerogeneradores"]:
        if any(point["SerieVelocidad"] == 0 for point in kind["CurvasDelFabricante"]):
            met.add("calm point")
        for turbine in kind["EspecificacionesEspacialesAerogeneradores"]:
            numbers.append(turbine["Aerogenerador"])
            file = masts[turbine["MedicionAsociada"]["Value"]] if masts else body["ArchivoSeries"]["Nombre"]
            if any(after <= before for before, after in pairwise(_shifted(kind, density_of_file[file]))):
                met.add("not rising")
            if kind["DensidadNominal"] == density_of_file[file]:
                met.add("same density")
    if len({len(kind["CurvasDelFabricante"]) for kind in setup["Aerogeneradores"]}) > 1:
        met.add("unequal curves")
    links = [link for circuit in setup["ParametroConexion"] for link in circuit["ConexionAerogenerador"]]
    if set(numbers) - {link["IdentificadorAerogenerador"] for link in links}:
        met.add("no circuit")
    if len(numbers) == 1:
        met.add("one turbine")
    if general["Offshore"]:
        met.add("offshore")
    return met
