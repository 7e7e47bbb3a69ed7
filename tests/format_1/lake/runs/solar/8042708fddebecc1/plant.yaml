format_version: 1
id: solar
name: Format 1 solar
technology: solar
synthetic: true
cen_mw: 0.6
connection_limit_mw: 0.6
location: {latitude_deg: 11.9, longitude_deg: -72.1, elevation_m: 25}
losses: {transmission_pct: 0.8, transformer_pct: 0.6, interconnection_pct: 0.5}
ihf_facts: {months_in_operation: 0}
declared_enficc_kwh_day: 1000
series:
  secondary: solar-series.parquet
solar:
  albedo: 0.2
  dc_losses_pct: 6
  degradation_pct_per_year: 0.45
  years_in_service: 1
  groups:
    - count: 2
      inverter: {name: example, ac_power_w: 330000, dc_power_w: 335000, dc_voltage_v: 1150, start_power_w: 1300}
      module:
        name: example
        technology: monosi
        cells_in_series: 66
        v_mp_v: 38.2
        i_mp_a: 17.28
        v_oc_v: 45.9
        i_sc_a: 18.4
        alpha_sc_a_per_c: 0.0074
        beta_oc_v_per_c: -0.115
        gamma_pmp_pct_per_c: -0.34
        noct_c: 43
        soiling_pct: 2
      subarrays:
        - {modules_per_string: 30, strings: 20, mounting: fixed, tilt_deg: 10, azimuth_deg: 180}
