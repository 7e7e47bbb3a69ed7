"""XM's request JSON, in and out."""

from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from enficc.base.channels import COLOMBIA_UTC_OFFSET_H, HOUR_S
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.base.text import squash
from enficc.base.words import Message
from enficc.plant.schema import Plant
from enficc.plant.solar import InverterGroup, SolarFarm
from enficc.plant.wind import WindFarm

# Our key, then XM's: each table serves both directions.
_PLACE = {"latitude_deg": "Latitud", "longitude_deg": "Longitud", "elevation_m": "Elevacion"}
_SOLAR_PLACE = _PLACE | {"elevation_m": "Altitud"}
_LOSSES = {"transmission_pct": "Kpc", "transformer_pct": "Kt", "interconnection_pct": "Kin"}
_MAST = _PLACE | {"name": "IdentificadorTorre", "radius_km": "RadioRepresentatividad"}
_CURVE = {"speed_m_s": "SerieVelocidad", "power_kw": "SeriePotencia", "thrust_coefficient": "SerieCoeficiente"}
_TURBINE_TYPE = {
    "name": "ModeloAerogenerador",
    "hub_height_m": "AlturaBuje",
    "rotor_diameter_m": "DiametroRotor",
    "rated_power_kw": "PotenciaNominal",
    "rated_speed_m_s": "VelocidadNominal",
    "rated_density_kg_m3": "DensidadNominal",
    "cut_in_m_s": "VelocidadCorteInferior",
    "cut_out_m_s": "VelocidadCorteSuperior",
    "min_temp_c": "TemperaturaAmbienteMinima",
    "max_temp_c": "TemperaturaAmbienteMaxima",
}
_INVERTER = {
    "name": "ReferenciaInversor",
    "ac_power_w": "PACnominal",
    "dc_power_w": "PDCnominal",
    "dc_voltage_v": "VDCnominal",
    "start_power_w": "PDCarranque",
    "night_power_w": "PACnocturnoW",
    "curve_ac_w": "PowerAc",
    "curve_dc_w": "PowerDc",
}
_MODULE = {
    "name": "ReferenciaModulo",
    "soiling_pct": "Psi",
    "cells_in_series": "Ns",
    "i_sc_a": "Iscstc",
    "v_oc_v": "Vocstc",
    "i_mp_a": "Impstc",
    "v_mp_v": "Vmpstc",
    "alpha_sc_a_per_c": "AlphaSc",
    "beta_oc_v_per_c": "BetaOc",
    "gamma_pmp_pct_per_c": "GammaPmp",
    "rated_power_w": "Pnominalstc",
    "noct_c": "Tnoct",
}
_BIFACIAL = {"bifaciality": "Bifacialidad", "row_height_m": "AltoFilaPaneles", "row_width_m": "AnchoFilaPaneles"}
_SUBARRAY = {
    "modules_per_string": "CantidadSerie",
    "strings": "CantidadParalero",
    "azimuth_deg": "OAzimutal",
    "tilt_deg": "OElevacion",
}
_OTHER = {
    "cen_mw": "Cen",
    "connection_limit_mw": "Ppi",
    "albedo": "Albedo",
    "dc_losses_pct": "L",
    "collector_voltage_kv": "Voltaje",
    "resistance_ohm_km": "Resistencia",
    "max_rotation_deg": "OMax",
    "count": "NInv",
    "technology": "Tecnologia",
    "groups": "GrupoInversores",
    "inverter": "ParametrosInversor",
    "module": "ParametrosModulo",
    "subarrays": "CantidadPanelConectados",
    "turbine_types": "Aerogeneradores",
    "curve": "CurvasDelFabricante",
    "circuits": "ParametroConexion",
}
_XM_NAMES = _MAST | _LOSSES | _CURVE | _TURBINE_TYPE | _INVERTER | _MODULE | _BIFACIAL | _SUBARRAY | _OTHER
_XM_NAMES |= {"name": "Nombre", "elevation_m": "Elevacion/Altitud"}
_OPTIONAL = {"ReferenciaInversor", "ReferenciaModulo", "PACnocturnoW", "Pnominalstc"}


def is_request(content: Any) -> bool:
    return isinstance(content, dict) and any(squash(key) == "cuerpomensaje" for key in content)


def in_xm_terms(said: Message) -> Message:
    """A validator's objection, with XM's names in place of the plant file's keys."""
    renamed = {name: xm_name(value) for name, value in said.fields.items() if name.endswith("key")}
    return Message(said.key, said.fields | renamed)


def xm_name(key: str) -> str:
    return _XM_NAMES.get(key, key)


class _Section:
    """An object of the request, which names its place when a field is missing or of the wrong kind."""

    def __init__(self, content: Any, file: str, path: str) -> None:
        self.file, self.path = file, path
        if not isinstance(content, dict):
            raise InputError("invalid_request.not_an_object", file=file, place=path.rstrip(".") or "CuerpoMensaje")
        self._fields = {squash(key): value for key, value in content.items()}

    def optional(self, key: str) -> Any:
        value = self._fields.get(squash(key))
        if isinstance(value, dict) and [squash(inner) for inner in value] == ["value"]:
            return next(iter(value.values()))
        return value

    def __getitem__(self, key: str) -> Any:
        if (value := self.optional(key)) is None:
            raise InputError("invalid_request.missing", file=self.file, place=self.path + key)
        return value

    def number(self, key: str) -> float:
        try:
            return float(str(self[key]).replace(",", "."))
        except ValueError:
            raise InputError("invalid_request.not_a_number", file=self.file, place=self.path + key) from None

    def flag(self, key: str) -> bool:
        word = str(self[key]).lower()
        if word not in ("true", "false"):
            raise InputError("invalid_request.not_a_flag", file=self.file, place=self.path + key)
        return word == "true"

    def section(self, key: str) -> "_Section":
        return _Section(self[key], self.file, f"{self.path}{key}.")

    def sections(self, key: str, counted_by: str | None = None) -> list["_Section"]:
        items = self[key]
        if not isinstance(items, list):
            raise InputError("invalid_request.not_a_list", file=self.file, place=self.path + key)
        if counted_by and self.optional(counted_by) is not None and self.number(counted_by) != len(items):
            raise InputError(
                "invalid_request.miscounted",
                file=self.file,
                place=self.path + counted_by,
                value=self[counted_by],
                key=key,
                count=len(items),
            )
        return [_Section(item, self.file, f"{self.path}{key}[{number}].") for number, item in enumerate(items, 1)]

    def translate(self, names: dict[str, str]) -> dict[str, Any]:
        fields = {ours: self.optional(xm) if xm in _OPTIONAL else self[xm] for ours, xm in names.items()}
        return {ours: value for ours, value in fields.items() if value is not None}


def from_request(content: Any, file: str) -> tuple[dict[str, Any], list[Finding]]:
    """The request as the content of a plant file."""
    body = _Section(_Section(content, file, "")["CuerpoMensaje"], file, "")
    general, setup = body.section("ParametrosTransversales"), body.section("ParametrosConfiguracion")
    is_wind = setup.optional("Aerogeneradores") is not None
    if not 0 <= general.number("Ihf") < 100:
        raise InputError("invalid_request.not_a_percentage", file=file, place=general.path + "Ihf")
    shared_file = body.section("ArchivoSeries").optional("Nombre") if body.optional("ArchivoSeries") else None
    shared_files = [shared_file] if shared_file else []
    measured = general.flag("InformacionMedida")
    masts = setup.sections("SistemasDeMedicion") if measured and setup.optional("SistemasDeMedicion") else []
    declared = [
        mast.translate(_MAST) | {"files": mast.optional("ArchivoSeriesRelacionado") or shared_files} for mast in masts
    ]
    plant = {
        "name": general["NombrePlanta"],
        "technology": "wind" if is_wind else "solar",
        "cen_mw": general["Cen"],
        "ihf": general.number("Ihf") / 100,
        "connection_limit_mw": general.number("Ppi") / 1e6,
        "location": general.translate(_PLACE if is_wind else _SOLAR_PLACE),
        "losses": general.translate(_LOSSES),
    }
    findings: list[Finding] = []
    if is_wind:
        plant["wind"], findings = _wind(general, setup, bool(masts))
    else:
        plant["solar"] = _solar(general, setup)
    plant["series"] = {
        "utc_offset_h": _utc_offset_h(general),
        "declared": declared or [{"files": shared_files}],
        "rests_on_site_data": measured,
    }
    return plant, findings


def _utc_offset_h(general: _Section) -> float:
    zone = general.optional("ZonaHoraria")
    if zone in (None, "", "America/Bogota"):
        return COLOMBIA_UTC_OFFSET_H
    try:
        stamp = datetime(2020, 1, 1, tzinfo=ZoneInfo(str(zone)))
    except (KeyError, ValueError, OSError):
        raise InputError("invalid_request.time_zone", file=general.file, place=general.path + "ZonaHoraria") from None
    offset, summer = stamp.utcoffset(), stamp.dst()
    assert offset is not None and summer is not None
    return (offset - summer).total_seconds() / HOUR_S


def _wind(general: _Section, setup: _Section, has_masts: bool) -> tuple[dict[str, Any], list[Finding]]:
    types: list[dict[str, Any]] = []
    turbines: list[dict[str, Any]] = []
    for kind in setup.sections("Aerogeneradores"):
        fields = kind.translate(_TURBINE_TYPE)
        if any(other["name"] == fields["name"] for other in types):
            fields["name"] = f"{fields['name']} ({len(types) + 1})"
        types.append(fields | {"curve": [point.translate(_CURVE) for point in kind.sections("CurvasDelFabricante")]})
        for place in kind.sections("EspecificacionesEspacialesAerogeneradores", "CantidadAerogeneradores"):
            mast = {"mast": place.optional("MedicionAsociada")} if has_masts else {}
            turbines.append({"id": place["Aerogenerador"], "type": fields["name"]} | place.translate(_PLACE) | mast)
    circuits = [
        {
            "resistance_ohm_km": circuit["Resistencia"],
            "turbines": [link["IdentificadorAerogenerador"] for link in circuit.sections("ConexionAerogenerador")],
        }
        for circuit in (setup.sections("ParametroConexion") if setup.optional("ParametroConexion") else [])
    ]
    numbers = [str(number) for number in range(1, len(turbines) + 1)]
    by_position = all(str(link) in numbers for circuit in circuits for link in circuit["turbines"])
    findings = []
    if by_position and [str(turbine["id"]) for turbine in turbines] != numbers:
        findings.append(warning("turbines_renumbered"))
        turbines = [turbine | {"id": number} for turbine, number in zip(turbines, numbers, strict=True)]
    farm = {
        "offshore": general.flag("Offshore"),
        "collector_voltage_kv": general["Voltaje"],
        "turbine_types": types,
        "turbines": turbines,
        "circuits": circuits,
    }
    return farm, findings


def _solar(general: _Section, setup: _Section) -> dict[str, Any]:
    groups = []
    for group in setup.sections("GrupoInversores"):
        inverter, module = group.section("ParametrosInversor"), group.section("ParametrosModulo")
        structure = group.section("EstructuraYConfiguracion")
        tracks = structure.flag("EstructuraPlantaConSeguidores")
        groups.append(
            {
                "count": inverter["NInv"],
                "inverter": inverter.translate(_INVERTER),
                "module": {"technology": module["Tecnologia"]}
                | module.translate(_MODULE | _BIFACIAL if module.flag("Bifacial") else _MODULE),
                "subarrays": [
                    sub.translate(_SUBARRAY)
                    | ({"mounting": "one_axis", "max_rotation_deg": sub["OMax"]} if tracks else {})
                    for sub in structure.sections("CantidadPanelConectados", "NSubarrays")
                ],
            }
        )
    return {"albedo": general["Albedo"], "dc_losses_pct": general["L"], "groups": groups}


def _fields(model: Any, names: dict[str, str]) -> dict[str, Any]:
    return {xm: getattr(model, ours) for ours, xm in names.items()}


def to_request(plant: Plant) -> dict[str, Any]:
    """The request for a plant on the declared basis, with its IHF and inverter curves filled in."""
    assert plant.ihf is not None
    series = plant.series
    general = {
        "NombrePlanta": plant.name,
        "Cen": plant.cen_mw,
        "Ihf": round(plant.ihf * 100, 10),
        "Ppi": round(plant.connection_limit_mw * 1e6, 3),
        **_fields(plant.losses, _LOSSES),
        **_fields(plant.location, _PLACE if plant.wind else _SOLAR_PLACE),
        "InformacionMedida": series.has_site_data,
    }
    shared_file = series.declared[0].files[0].path
    if plant.wind is not None:
        general |= {"Voltaje": plant.wind.collector_voltage_kv, "Offshore": plant.wind.offshore}
        setup = _wind_setup(plant, plant.wind)
        shared_file = "" if series.has_site_data else shared_file
    else:
        assert plant.solar is not None
        zone = "America/Bogota" if series.utc_offset_h == COLOMBIA_UTC_OFFSET_H else f"Etc/GMT{-series.utc_offset_h:+g}"
        general |= {"ZonaHoraria": zone, "Albedo": plant.solar.albedo, "L": plant.solar.dc_losses_pct}
        setup = {"GrupoInversores": [_group_setup(plant.solar, group) for group in plant.solar.groups]}
    body = {"IdConexionWs": "", "IdTransaccion": "", "IdAplicacion": "", "ParametrosTransversales": general}
    body |= {"ParametrosConfiguracion": setup, "ArchivoSeries": {"Nombre": shared_file}}
    return {"CuerpoMensaje": body, "TipoMensaje": 1 if plant.wind else 0}


def _wind_setup(plant: Plant, farm: WindFarm) -> dict[str, Any]:
    number = {turbine.id: position for position, turbine in enumerate(farm.declared_order, 1)}
    measured = plant.series.has_site_data
    hub_height_m = {turbine.mast: farm.type_of(turbine).hub_height_m for turbine in farm.turbines}
    masts = [
        _fields(mast, _MAST)
        | {
            "CantidadAnemometro": 1,
            "ConfiguracionAnemometro": [{"Anemometro": 1, "AlturaAnemometro": hub_height_m[mast.name]}],
            "ArchivoSeriesRelacionado": mast.files[0].path,
        }
        for mast in plant.series.declared
        if measured
    ]
    types = []
    for kind in farm.turbine_types:
        places = [
            {"Aerogenerador": number[turbine.id]}
            | _fields(turbine, _PLACE)
            # XM's calculator is only known to work with a name here, even where there is no mast.
            | {"MedicionAsociada": {"Value": turbine.mast if measured else "T1"}}
            for turbine in farm.turbines
            if farm.type_of(turbine) is kind
        ]
        if places:
            types.append(
                _fields(kind, _TURBINE_TYPE)
                | {
                    "CurvasDelFabricante": [_fields(point, _CURVE) for point in kind.curve],
                    "CantidadAerogeneradores": len(places),
                    "EspecificacionesEspacialesAerogeneradores": places,
                }
            )
    circuits = [
        {
            "Conexion": position,
            "CantidadAerogeneradoresConexion": len(circuit.turbines),
            "Resistencia": circuit.resistance_ohm_km,
            "ConexionAerogenerador": [
                {"OrdenConexion": order, "IdentificadorAerogenerador": number[turbine_id]}
                for order, turbine_id in enumerate(circuit.turbines, 1)
            ],
        }
        for position, circuit in enumerate(farm.circuits, 1)
    ]
    return {"SistemasDeMedicion": masts or None, "Aerogeneradores": types, "ParametroConexion": circuits}


def _group_setup(farm: SolarFarm, group: InverterGroup) -> dict[str, Any]:
    module = group.module
    mountings = {sub.mounting for sub in group.subarrays}
    if "two_axis" in mountings or len(mountings) > 1:
        raise InputError("mounting_not_in_request")
    return {
        "ParametrosInversor": _fields(group.inverter, _INVERTER) | {"NInv": group.count},
        "ParametrosModulo": _fields(module, _MODULE | _BIFACIAL)
        | {
            # XM has one field for both soiling and degradation.
            "Psi": round(100 - (100 - module.soiling_pct) * farm.degradation_factor, 10),
            "Pnominalstc": module.rated_power_w or round(module.v_mp_v * module.i_mp_a, 1),
            "Bifacial": module.bifaciality is not None,
            "Tecnologia": {"Value": module.technology},
        },
        "EstructuraYConfiguracion": {
            "NSubarrays": len(group.subarrays),
            "EstructuraPlantaConSeguidores": mountings == {"one_axis"},
            "CantidadPanelConectados": [
                {"Id": position}
                | _fields(sub, _SUBARRAY)
                | {"OMax": sub.max_rotation_deg, "Racking": {"Value": "open_rack"}}
                for position, sub in enumerate(group.subarrays, 1)
            ],
        },
    }
